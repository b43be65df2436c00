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

/** German, French, Spanish, Italian, Portuguese, Dutch and Swedish, in UTF-8 and Windows-1252. */
export const foreignMonths = new WordTable(
	[
		'januar jänner jän janvier enero gennaio gen janeiro januari',
		'februar février févr fév febrero febbraio fevereiro februari',
		'märz mär marzo março maart mrt',
		'avril abril aprile',
		'mayo maggio mag maio mei maj',
		'juni junio giugno giu junho',
		'juli juillet julio luglio lug julho',
		'août agosto augustus augusti',
		'septembre septiembre settembre setembro set',
		'oktober octobre octubre ottobre ott outubro out',
		'novembre noviembre novembro',
		'dezember décembre déc diciembre dicembre dezembro',
	].flatMap((names, index) => {
		const accented = names.split(' ').filter(name => /[^a-z]/.test(name));
		return [names, ...accented.map(name => Buffer.from(name).toString('latin1'))].map(
			words => [words, index + 1] as const,
		);
	}),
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
	['akst hdt', -9],
	['pst akdt', -8],
	['mst pdt', -7],
	['mdt', -6],
	['est cdt cot pet', -5],
	['edt clt vet', -4],
	['nst', -3.5],
	['brt art adt clst uyt', -3],
	['ndt', -2.5],
	['utc gmt ut wet', 0],
	['cet bst west mez wat', 1],
	['eet cest sast mesz cat', 2],
	['eest msk eat trt idt', 3],
	['irst', 3.5],
	['aft', 4.5],
	['pkt uzt', 5],
	['npt', 5.75],
	['mmt', 6.5],
	['ict wib', 7],
	['hkt sgt awst pht myt wita', 8],
	['jst kst wit', 9],
	['acst', 9.5],
	['aest', 10],
	['acdt', 10.5],
	['aedt', 11],
	['nzst fjt', 12],
	['nzdt', 13],
];

export const zoneNames = new WordTable([
	['cst ist ast gst', SHARED_NAME],
	...hoursEast.map(([names, hours]) => [names, hours * 60 + ZONE_BIAS] as const),
]);
