import type {ReactElement} from 'react';
import type {ChannelInfo} from '../../engine/channel.ts';
import {formatCount, plural} from '../../support/numbers.ts';
import {lineWidth, type ScreenLine, span, spread} from '../../terminal/line.ts';
import type {Monitor} from '../model/monitor.ts';
import {percent} from '../rows/banners.ts';
import {withoutExtension} from '../rows/source-labels.ts';
import {stateMark} from '../rows/state-mark.ts';
import {Lines} from './lines.tsx';

type Props = {readonly monitor: Monitor};

export function Header({monitor}: Props): ReactElement {
	const {size, look, engine} = monitor;
	const channels = engine.channels.filter(({state}) => state !== 'skipped');
	const name = span(' logvisor', 'title');
	const right = totals(monitor, channels);
	const left = [name, ...sources(monitor, channels, size.columns - 1 - name.width - lineWidth(right))];
	return <Lines lines={[spread(left, right, size.columns - 1, look.glyphs)]} width={size.columns} />;
}

/** Each by name while they fit, and else how many are in each state. */
function sources({labels, look}: Monitor, channels: readonly ChannelInfo[], room: number): ScreenLine {
	const listed = (spell: (name: string) => string): ScreenLine =>
		channels
			.slice(0, room)
			.flatMap(({name, state}) => [
				span(`  ${spell(labels.current.names.get(name) ?? name)} `),
				stateMark(state, look),
			]);
	const full = listed(String);
	const named = lineWidth(full) <= room ? full : listed(withoutExtension);
	if (lineWidth(named) <= room) {
		return named;
	}

	if (channels.length === 1) {
		return spread(named.slice(0, 1), [span(' '), named[1]!], room, look.glyphs);
	}

	return [...new Set(channels.map(({state}) => state))].flatMap(state => [
		span(
			`  ${formatCount(channels.filter(channel => channel.state === state).length)} ${room > 30 ? `${state} ` : ''}`,
		),
		stateMark(state, look),
	]);
}

function totals({records, engine, rates, live, messages, size}: Monitor, channels: readonly ChannelInfo[]): ScreenLine {
	const {backlogDone, progress} = engine;
	const ended = channels.length > 0 && channels.every(({state}) => state === 'ended' || state === 'failed');
	const length = size.columns < 80 ? 4 : 10;
	const bar = `  [${'|'.repeat(progress * length).padEnd(length)}] ${percent(progress).padStart(3)}`;
	const activity = progress < 1 ? bar : backlogDone ? ` ${formatCount(rates.total).padStart(4)}/s` : '  counting';
	const notices = messages.noticeCount > 0 && size.columns >= 80 ? `  ${plural(messages.noticeCount, 'notice')}` : '';
	return [
		span(notices || (messages.noticeCount > 0 ? '  !' : ''), 'warn'),
		span(`  ${plural(records.stats.records, 'record')}`, 'strong'),
		span(activity, backlogDone ? 'plain' : 'accent'),
		span('  '),
		live.following ? span(ended ? 'ENDED' : 'FOLLOWING', ended ? 'strong' : 'good') : span('  PAUSED ', 'badge'),
	];
}
