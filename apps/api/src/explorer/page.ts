import { EXPLORED_EPSILONS } from '@hedgeset/evaluation';
import { kindOfField } from '../http/field.decorator';
import { CalibrationDto } from '../http/requests.dto';

const MENUS = [
  'scoreType',
  'multiLabel',
  'labelKind',
  'columnOrder',
  'edgeDirection',
  'dateOrder',
  'decimalMark',
];

/** The page's menus list what the options' own tables do, without those tables in its script. */
const OFFERED = {
  epsilons: EXPLORED_EPSILONS,
  menus: Object.fromEntries(MENUS.map((name) => [name, kindOfField(CalibrationDto, name)])),
};

export const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>hedgeset</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="explorer/style.css">
<div id="app"></div>
<noscript>The explorer needs JavaScript.</noscript>
<script type="application/json" id="offered">${JSON.stringify(OFFERED)}</script>
<script src="explorer/app.js"></script>
</html>`;
