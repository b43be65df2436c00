const time = '2026-01-02T03:04:05.678901234Z';

/** How logs that several processes share write one line of process 1 or 2. */
export const writers: Record<string, (line: string, process: number) => string> = {
	syslog: (line, process) => `2026-01-02T03:04:05.678901+00:00 box shop[${process}]: ${line.replaceAll('\t', '#011')}`,
	'syslog with priorities': (line, process) => `<30>1 2026-01-02T03:04:05Z box shop ${process} - - ${line}`,
	journal: (line, process) =>
		JSON.stringify({_PID: String(process), MESSAGE: line, PRIORITY: '6', __REALTIME_TIMESTAMP: '1767323045678901'}),
	timestamps: line => `${time} ${line}`,
	cri: (line, process) => `${time} std${process === 1 ? 'out' : 'err'} F ${line}`,
	compose: (line, process) => `web-${process}  | ${line}`,
	swarm: (line, process) => `${time} shop_web.${process}.x7k2m9q4w1ze@node1    | ${line}`,
	kubectl: (line, process) => `[pod/shop-${process}/app] ${time} ${line}`,
	stern: (line, process) => `shop-5d8f7c9b4-x2x7${process + 3} app ${line}`,
};
