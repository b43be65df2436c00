import type {Engine} from '../../engine/engine.ts';
import {displayText} from '../../terminal/line.ts';
import {textWidth} from '../../terminal/width.ts';

export type Labels = {readonly names: ReadonlyMap<string, string>; readonly width: number};

/** The shortest names that tell the sources apart. */
export class SourceLabels {
	/** Replaced when a source comes or goes. */
	current: Labels = {names: new Map(), width: 0};

	update({channels}: Engine): void {
		const names = channels.filter(({state}) => state !== 'skipped').map(({name}) => name);
		if (names.length !== this.current.names.size || !names.every(name => this.current.names.has(name))) {
			const short = shorten(names);
			const widths = [...short.values()].map(name => textWidth(displayText(withoutExtension(name))));
			this.current = {names: short, width: short.size > 1 ? widths.reduce((a, b) => Math.max(a, b)) : 0};
		}
	}
}

export function withoutExtension(name: string): string {
	return name.replace(/(?<=.)[._](?:log|txt)$/, '');
}

export function lastPart(name: string): string {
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
			short.set(
				name,
				[...parts[index]!.filter(part => !shared.has(part) && !name.endsWith(`/${part}`)), last].join('/'),
			);
		}
	}

	return short;
}
