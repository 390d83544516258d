export { comparisonReport, evaluationReport } from '@hedgeset/views/reports';
