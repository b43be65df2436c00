import type {Engine} from '../../engine/engine.ts';
import type {Glyphs} from '../../terminal/glyphs.ts';
import {displayText} from '../../terminal/line.ts';
import {sliceColumns, textWidth} from '../../terminal/width.ts';

export type SourceNames = {readonly names: ReadonlyMap<string, string>; readonly width: number};

/** The shortest names that tell the sources apart. */
export class SourceLabels {
	/** Replaced when a source comes or goes. */
	current: SourceNames = {names: new Map(), width: 0};

	update({channels}: Engine): void {
		const names = channels.filter(({state}) => state !== 'skipped').map(({name}) => name);
		if (names.length !== this.current.names.size || !names.every(name => this.current.names.has(name))) {
			const short = shorten(names);
			const widths = [...short.values()].map(name => textWidth(displayText(withoutExtension(name))));
			this.current = {names: short, width: short.size > 1 ? widths.reduce((a, b) => Math.max(a, b)) : 0};
		}
	}
}

/** `app.log` gives `app`, and its rotation `app.log.2.gz` gives `app.2`. */
export function withoutExtension(name: string): string {
	return name.replace(/(?<=\d)\.(?:gz|zst|xz|bz2)$/, '').replace(/(?<=.)[._](?:log|txt)(?=(?:[.-]\d[\d._-]*)?$)/, '');
}

/** Each source's label in at most `width` columns. One that has to be cut keeps as much of its end as tells it apart. */
export function fitLabels(names: SourceNames['names'], width: number, {more}: Glyphs): Map<string, string> {
	const fitted = new Map<string, string>();
	const cut = (label: string, tail: number): string => {
		const text = displayText(label);
		const length = textWidth(text);
		return length <= width
			? text
			: sliceColumns(text, 0, width - 1 - tail) + more + sliceColumns(text, length - tail, length);
	};

	let unsettled = [...names].map(([source, name]) => ({source, label: withoutExtension(name)}));
	for (let tail = 0; tail < width && unsettled.length > 0; tail++) {
		const uses = new Map<string, number>();
		for (const {source, label} of unsettled) {
			// A rotation's number, or the day of its date, is always kept.
			const text = cut(label, Math.max(tail, Math.min(width - 1, /\.\d{1,3}$|\d{4}$/.exec(label)?.[0].length ?? 0)));
			fitted.set(source, text);
			uses.set(text, (uses.get(text) ?? 0) + 1);
		}

		unsettled = unsettled.filter(({source}) => uses.get(fitted.get(source)!)! > 1);
	}

	return fitted;
}

export function lastPart(name: string): string {
	const [, unit] = /^(?:journal|docker):([^/]+?)(?:\.service)?$/.exec(name) ?? [];
	if (unit) {
		return unit;
	}

	return /^(?:tcp|udp):/.test(name) ? name.replace(/\/\/[^/]*:/, '') : (/[^/]+(?=\/*$)/.exec(name)?.[0] ?? name);
}

/** A name's last part. Where several share that, the parts in which they differ. */
export function shorten(names: readonly string[]): Map<string, string> {
	const alike = new Map<string, string[]>();
	for (const name of names) {
		alike.set(lastPart(name), alike.get(lastPart(name)) ?? []);
		alike.get(lastPart(name))!.push(name);
	}

	const short = new Map<string, string>();
	for (const [last, group] of alike) {
		const parts = group.map(name => name.split('/'));
		const shared = new Set(parts[0]!.filter(part => parts.every(other => other.includes(part))));
		for (const [index, name] of group.entries()) {
			const differing = parts[index]!.filter(part => !shared.has(part) && !name.endsWith(`/${part}`));
			const isPath = name.includes('/');
			short.set(name, isPath || group.length === 1 ? [...differing, last].join('/') : name);
		}
	}

	return short;
}
