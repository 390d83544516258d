import type { Classes, LabelGraph } from '@hedgeset/dag';
import type { Row, ScoreType } from '@hedgeset/rows';
import type { ChosenNode, RowScores, RowSolver, SetOptions } from '@hedgeset/solver';
import type { Random } from '@hedgeset/stats';
import type { ClassGroups, Cut } from './classes/groups';
import type { Head } from './classes/head-bounds';
import type { Engine, AnySet, SetNode } from './engine';
import type { Evidence, Example } from './example';
import type { AnySpace, Recipe } from './recipe';

/** How a kind's spaces are written, and what is done with one. `registry.ts` lists these. */
export interface KindDefinition<Space extends AnySpace = AnySpace> {
  readonly name: Space['kind'];
  fromJSON(json: Record<string, unknown>): Space;
  /** For a space that needs no file: reads what follows "name:" in `--space`, or gives nothing. */
  readonly text?: {
    readonly example: string;
    read(argument: string | undefined): Space | undefined;
  };
  open(space: Space): Kind;
  /** A set in words, if it has this kind's shape. */
  describe?(set: AnySet): string | undefined;
}

/** All that differs between kinds of answer, for one space. The rest of the code asks this, and never which kind it is. */
export interface Kind<Said extends Evidence = Evidence> {
  /** A few words for a listing: "years:1000-2029", or "hierarchy of 1000 classes". */
  readonly summary: string;
  /** There are none where the answers are not classes. */
  readonly classes: Classes;
  /** Those that it reads of the options that only some kinds do. */
  readonly options?: readonly string[];
  /** `use` is what the rows are read for: a calibration's options, or a model's fields. */
  reader(scoreType: ScoreType, use?: object): (row: Row) => Said;
  engine(recipe: Recipe, isCalibrated: boolean): Promise<Engine>;
  /** From 0 to 1: how sure the model itself is, with nothing fitted. */
  sureness(evidence: Said): number;

  readonly reading?: ReadingRules;
  readonly solving?: SolvingRules;
  readonly fitting?: Fitting<Said>;
  readonly display?: Display<Said>;
  /** Without this there are no flat methods, scalings or label shift. */
  readonly classSpace?: ClassSpace<Said>;
  readonly order?: ColumnOrder;
}

/** For rows that hold more than plain scores and labels. */
export interface ReadingRules {
  /** Fetches what reading needs. It is awaited before any row is read. */
  readonly load?: () => Promise<void>;
  readonly labels?: LabelRules;
  readonly notation?: NotationRules;
  /** A lone score is the model's estimate of the answer, and no probability. */
  readonly takesEstimates?: boolean;
}

/** What its engines' callers need to know. */
export interface SolvingRules {
  /** Sets have no cap on their nodes unless one is given. */
  readonly isUncapped?: boolean;
  /** How many steps make 1 of a threshold that rises along the path. By default it is a price or a mass. */
  readonly thresholdUnit?: number;
  /** For the fast solvers; nothing where a row can take any time. */
  costOfRow?(recipe: Recipe): RowCost | undefined;
  /** The fields that its sets always have, for one that abstains. */
  readonly blankSet?: object;
}

/** For a kind that adds fields to the model file. Only the kind knows what they are. */
export interface Fitting<Said extends Evidence = Evidence> {
  /** Fields that say how rows like the first are read, whatever is fitted. */
  formOf?(first: Said, options: FitChoice): object;
  /** What to fit for rows like the first, given the options that the kind declares. */
  fitter(first: Said, options: FitChoice, recipe: Recipe): Fitter | undefined;
  /** Notes what the model file should recall of the calibration rows. */
  watchRows?(): RowWatcher<Said>;
  /** Checks and gives the fields of a model file that these three wrote. */
  check(json: Record<string, unknown>): object;
  /** In place of the kind's own: how sure the fitted scores are. */
  sureness?(fitted: Recipe): (evidence: Said) => number;
  /** Whether its bands of difficulty are cut on that. Stored models' bands are cut on the kind's own. */
  hasFittedBands?(fitted: object): boolean;
  /** What a model has fitted, in words. */
  describe?(file: object): string | undefined;
  /** For a file that kept no spec: the options that fit again what it has fitted. */
  optionsShownBy?(file: object): FitChoice;
}

/** How the space and its sets are worded and drawn. */
export interface Display<Said extends Evidence = Evidence> {
  readonly words?: Partial<Words>;
  nameOf?(id: string): string;
  picture?(example: Example<Said>, set: AnySet): Picture;
  outline?(levels: number, breadth: number): Outline;
  /** Signs that the space is not what was meant. */
  warnings?(): string[];
}

/** For a space whose classes are the same for every row. */
export interface ClassSpace<Said extends Evidence = Evidence> {
  /** Every node spelled out, for HiGHS and the baselines. */
  graph(): LabelGraph;
  /** Fetches what solving may need. It is awaited before `exactSolver`. */
  loadSolver?(options: SetOptions): Promise<void>;
  exactSolver(options: SetOptions): RowSolver;
  /** The climbing baseline, where the graph is too large for it. */
  climber?(): RowSolver;
  /** Turns evidence into probabilities, by what the recipe has fitted. By default it already is some. */
  scorer?(fitted: Partial<Recipe>, isCalibrated: boolean): (evidence: Said) => RowScores | Head;
  /** For abstaining: what else tells whether a row's set is right, beside its mass. */
  readonly signs?: (evidence: Evidence, recipe: Recipe) => number[];
  /** For detail: a row's best guess, given its fitted scores. By default, the likeliest class. */
  best?(evidence: Said, scores: RowScores): ChosenNode;
  /** For detail: what a node gains. There are no scores where the row has no evidence. */
  place?(node: SetNode, scores: RowScores | undefined): Pick<SetNode, 'path' | 'top'>;
  /** Refuses a cut that does not suit the space. */
  groups(cut: Cut): ClassGroups;
  /** What the monitor counts by, if not by class, and what `evaluate` lists as subtrees. */
  readonly watchedCut?: Cut;
  readonly reportedCut?: Cut;
}

/** Two ways to write a value, and the one that a space has settled on. */
export interface Notation {
  readonly option: string;
  readonly flag: string;
  readonly choices: readonly string[];
  readonly settled: string | undefined;
}

/** For answers that can be written in two ways, of which the space keeps one. */
export interface NotationRules extends Notation {
  cluesIn(row: Row): Clue[];
  settle(choice: string): AnySpace;
}

/** A text that only one notation can read. */
export interface Clue {
  readonly choice: string;
  readonly text: string;
  /** Both can read it, but only this one makes it the row's label. */
  readonly isHint?: boolean;
  readonly isLabel?: boolean;
}

export interface RowWatcher<Said extends Evidence = Evidence> {
  add(example: Example<Said>): void;
  recorded(): object;
}

export interface LabelRules {
  /** The classes are a run of numbers, so these ways of reading a label are taken only when stated. */
  readonly unlikely?: readonly string[];
  /** The columns that a label means as an id: none if it is unreadable, and undefined if it is plain. */
  columnsOf?(label: unknown): number[] | undefined;
  /** Where answers are not classes: the texts that count as right. */
  references?(row: Row): string[];
  /** Whether some of them may be there because they passed a test. */
  isTested?(row: Row): boolean;
}

/** For a space whose classes are listed by the user, and may be listed later. */
export interface ColumnOrder {
  /** Undefined while nothing has named any. */
  readonly ids: readonly string[] | undefined;
  readonly nodeCount: number;
  /** Present while the order is open and the space has nodes: a header picks the classes among them. */
  readonly candidates?: Classes;
  readonly isOpen: boolean;
  withClasses(classes: readonly (string | number)[]): AnySpace;
  /** The columns below an inner node, given by id or name; nothing for any other text. */
  columnsBelow?(text: string): number[] | undefined;
}

/** The options of fitting, with those that the kinds declare. */
export interface FitChoice {
  /** "none" takes class scores as they are given. "auto", the default, fits them where the rows allow. */
  readonly fit?: 'auto' | 'none';
}

/** Given how many rows there are, what to fit; nothing if they are too few for it. */
export type Fitter = (total: number) => Fit | undefined;

export interface Fit {
  /** How many rows it asks to have set aside. */
  readonly rows: number;
  /** Makes it optional: it takes only rows that the threshold can spare, and needs this many. */
  readonly leastRows?: number;
  /** An optional fit that is kept only if it makes its rows' sets smaller. */
  readonly isTried?: boolean;
  /** It is never left out, and takes this many rows even where none can be spared. */
  readonly neededRows?: number;
  /** Gives the fields to add to the recipe. */
  run(examples: readonly Example[], recipe: Recipe, random: Random): object | Promise<object>;
}

export interface RowCost {
  /** A row takes about as long as this many scores do. */
  readonly scores: number;
  /** Some rows take too long for an event loop. */
  readonly needsThread?: boolean;
}

export interface Words {
  readonly node: string;
  /** What a space's size counts, if not classes. */
  readonly classes?: string;
  /** What is promised of a row with one label, and of one with several. */
  readonly claim: string;
  readonly claimOfSeveral: string;
  /** Where what passed a test counts as right. */
  readonly claimOfTested?: string;
  readonly allAnything: string;
  /** Follows "7 of 10 rows", where most say nothing that could be read. */
  readonly noEvidence: string;
}

/** The part of a hierarchy that leads to a set's nodes and to the truth. */
export interface SketchNode {
  readonly name: string;
  /** Present for a node of the set. */
  readonly chosen?: { readonly size: number; readonly mass: number };
  readonly isTruth: boolean;
  readonly children: SketchNode[];
}

/** What a set is drawn on. */
export interface Picture {
  readonly sketch?: SketchNode;
  readonly axis?: {
    readonly from: number;
    readonly to: number;
    readonly truth: number;
    /** For days and amounts, whose axis is drawn from end to end. */
    readonly marks?: { readonly step: number; readonly truth: string; readonly ticks: Tick[] };
  };
}

export interface Tick {
  readonly at: number;
  readonly text: string;
}

export interface Outline {
  readonly nodes?: number;
  readonly edges?: number;
  readonly roots?: number;
  readonly depth?: number;
  readonly nodesWithSeveralParents?: number;
  readonly tree: string[];
}
