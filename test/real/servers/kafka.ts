import {Cluster} from '../../../source/sources/kafka/cluster.ts';
import {settingsOf} from '../../../source/sources/kafka/settings.ts';
import {until} from '../../helpers/cli.ts';
import {freePort, relay, text} from '../../helpers/streams.ts';
import {startServer, tool} from './process.ts';

/** librdkafka's mock cluster. logvisor reaches each broker through a relay that can be cut; kcat goes straight there. */
export async function startKafka() {
	// kcat demands an address, which the mock then replaces.
	const unused = `127.0.0.1:${await freePort()}`;
	const server = await startServer('kcat', ['-P', '-b', unused, '-X', 'test.mock.num.brokers=3', '-t', 'keep']);
	const direct = await until(
		() => /replaced with (\S+)\s/.exec(server.output)?.[1],
		() => server.output,
	);
	const ports = direct!.split(',').map(address => Number(address.split(':')[1]));
	const links = await Promise.all(ports.map(port => relay(port, advertiseRelays)));

	let traffic = 0;

	function advertiseRelays(bytes: Buffer) {
		traffic += bytes.length;
		for (let at = bytes.indexOf('\t127.0.0.1'); at >= 0; at = bytes.indexOf('\t127.0.0.1', at + 1)) {
			const link = at + 14 <= bytes.length && links[ports.indexOf(bytes.readInt32BE(at + 10))];
			if (link) {
				bytes.writeInt32BE(link.port, at + 10);
			}
		}

		return bytes;
	}

	const kcat = (args: string[], input?: string) => tool('kcat', ['-b', direct!, ...args], input);
	return {
		kcat,
		/** The bytes that logvisor has been sent. */
		traffic: () => traffic,
		url: (topic: string) => `kafka://${links.map(({port}) => `127.0.0.1:${port}`).join(',')}/${topic}`,
		/** Spreads the lines over the topic's partitions, and creates it if need be. */
		produce: (topic: string, lines: string[], ...args: string[]) =>
			kcat(['-P', '-t', topic, '-X', 'sticky.partitioning.linger.ms=0', ...args], text(lines)),
		/** How many of the topic's messages the group has committed. kcat cannot ask without joining. */
		async committed(groupId: string, topic: string) {
			const cluster = new Cluster(settingsOf(`kafka://${direct}/${topic}`));
			try {
				const topics = [{topic, partitions: (await cluster.layout()).map((_, partition) => ({partition}))}];
				const {coordinator} = await (await cluster.any()).call('GroupCoordinator', {groupId, coordinatorType: 0});
				const {responses} = await cluster.to(coordinator).call('OffsetFetch', {groupId, topics});
				return responses[0].partitions.reduce((sum, {offset}) => sum + Math.max(0, Number(offset)), 0);
			} finally {
				cluster.close();
			}
		},
		cut: () => links.map(link => link.cut()),
		restore: () => Promise.all(links.map(link => link.restore())),
	};
}
