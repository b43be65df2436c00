import {WordTable} from '../word-table.ts';

/** From 1 to 12. The short names of other languages are here where they are ASCII and mean one month only. */
export const months = new WordTable(
	[
		'jan january ene janv',
		'feb february fev',
		'mar march mrz mars',
		'apr april abr avr',
		'may mai',
		'jun june juin',
		'jul july juil',
		'aug august ago',
		'sep sept september',
		'oct october okt',
		'nov november',
		'dec december dez dic',
	].map((names, index) => [names, index + 1]),
);

export const weekdays = new WordTable([
	['mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday', 0],
]);

/** A name that several zones share, so that it says no more than "local". */
export const SHARED_NAME = 0;
/** Added to minutes east of UTC, to keep them above zero. */
export const ZONE_BIAS = 1000;

const hoursEast: readonly [string, number][] = [
	['hst', -10],
	['akst', -9],
	['pst akdt', -8],
	['mst pdt', -7],
	['mdt', -6],
	['est cdt', -5],
	['edt', -4],
	['brt', -3],
	['utc gmt ut wet', 0],
	['cet bst west mez', 1],
	['eet cest sast mesz', 2],
	['eest msk', 3],
	['hkt sgt awst', 8],
	['jst kst', 9],
	['acst', 9.5],
	['aest', 10],
	['acdt', 10.5],
	['aedt', 11],
	['nzst', 12],
	['nzdt', 13],
];

export const zoneNames = new WordTable([
	['cst ist', SHARED_NAME],
	...hoursEast.map(([names, hours]) => [names, hours * 60 + ZONE_BIAS] as const),
]);
