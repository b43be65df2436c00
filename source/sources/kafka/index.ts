import {UsageError} from '../../support/errors.ts';
import {plural} from '../../support/numbers.ts';
import {loadZstd} from '../decoding/zstd.ts';
import {Losses} from '../losses.ts';
import {messageDecoder} from '../network/messages.ts';
import {contextOf, keepTrying} from '../retry.ts';
import type {StreamOptions} from '../stream-options.ts';
import type {Source} from '../types.ts';
import {Cluster} from './cluster.ts';
import type {PartitionOptions} from './partition.ts';
import {settingsOf} from './settings.ts';
import {Topic} from './topic.ts';

/** A Kafka topic. Without `--group` it joins no group and commits nothing. */
export async function createSource(name: string, options: StreamOptions): Promise<Source> {
	const settings = settingsOf(name, options.kafka);
	const {follow, group} = options;
	if (group === '') {
		throw new UsageError('--group needs a name');
	}

	const [decode] = await Promise.all([messageDecoder(options.encoding), loadZstd()]);
	return {
		name,
		async run(sink, signal) {
			const context = contextOf(name, sink, signal, follow);
			let skipCause = '';
			const skipped = new Losses(count => sink.notice(`${name}: ${plural(count, 'message')} skipped: ${skipCause}`));
			const onSkipped: PartitionOptions['onSkipped'] = (id, count, cause) => {
				skipCause = `${cause} (partition ${id})`;
				skipped.add(count);
			};

			const topic = new Topic(context, options, {...context, decode, onSkipped, hasCheckpoints: !group});
			const cluster = new Cluster(settings);
			await keepTrying(context, () => topic.read(cluster));
			cluster.close();
			await topic.end();
			skipped.flush();
		},
	};
}
