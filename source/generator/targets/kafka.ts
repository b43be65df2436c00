import {Cluster, type PartitionLeaders} from '../../sources/kafka/cluster.ts';
import {refusalOf} from '../../sources/kafka/connection.ts';
import {settingsOf} from '../../sources/kafka/settings.ts';
import {sleep} from '../../support/backoff.ts';
import type {Target, TargetOptions} from './types.ts';

const TRIES = 20;
const PAUSE_MS = 250;
const ALL_REPLICAS = -1;

/** Sends each line as a message, to the partitions in turn. The broker creates the topic, if it is set to. */
export async function open(name: string, {signal, kafka}: TargetOptions): Promise<Target> {
	const cluster = new Cluster(settingsOf(name, kafka));
	signal.addEventListener('abort', cluster.close);
	let layout: PartitionLeaders = await cluster.layout({create: true});
	let turn = 0;

	/** False when the partition has no leader, or has a new one. */
	async function send(lines: string): Promise<boolean> {
		const partition = turn++ % layout.length;
		const leader = layout[partition];
		const messages = lines
			.split('\n')
			.slice(0, -1)
			.map(value => ({value}));
		const topicData = [{topic: cluster.topic, partitions: [{partition, messages}]}];
		try {
			await (leader && cluster.to(leader).call('Produce', {acks: ALL_REPLICAS, timeout: 20_000, topicData}));
			return leader !== undefined;
		} catch (error) {
			if (/LEADER|UNKNOWN_TOPIC/.test(refusalOf(error) ?? '')) {
				return false;
			}

			throw error;
		}
	}

	return {
		async write(lines) {
			for (let tries = 1; !(await send(lines)); tries++) {
				if (tries === TRIES) {
					throw new Error(layout.length === 0 ? 'no such topic' : 'no partition has a leader');
				}

				await sleep(PAUSE_MS, signal);
				layout = await cluster.layout({create: true});
			}
		},
		close: async () => cluster.close(),
	};
}
