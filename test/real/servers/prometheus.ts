import {scratch, until} from '../../helpers/cli.ts';
import {freePort} from '../../helpers/streams.ts';
import {startServer} from './process.ts';

/** Debian's Prometheus, scraping the targets and evaluating the rules every second. */
export async function startPrometheus(targets: string[], rules: string) {
	const config = {
		global: {scrape_interval: '1s', evaluation_interval: '1s'},
		rule_files: ['rules.yml'],
		scrape_configs: [{job_name: 'logvisor', static_configs: [{targets}]}],
	};
	const home = scratch({'prometheus.yml': JSON.stringify(config), 'rules.yml': rules});
	const address = `127.0.0.1:${await freePort()}`;
	const server = await startServer('prometheus', [
		`--config.file=${home}/prometheus.yml`,
		`--storage.tsdb.path=${home}/data`,
		`--web.listen-address=${address}`,
	]);
	await until(
		() => server.output.includes('Server is ready'),
		() => server.output,
		60_000,
	);
	return {
		stop: server.stop,
		/** The values of an instant query. */
		async query(query: string): Promise<number[]> {
			const {data} = await (await fetch(`http://${address}/api/v1/query?${new URLSearchParams({query})}`)).json();
			return data.result.map(({value}) => Number(value[1]));
		},
	};
}
