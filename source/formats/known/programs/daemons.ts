import type {KnownMessage} from '../entry.ts';

/** Other daemons that most servers run. */
export const daemonMessages: readonly KnownMessage[] = [
	{
		app: 'rsyslogd',
		pattern:
			/action '[^']*' suspended|messages lost due to rate-limiting|begin to drop messages|begins to drop messages/,
		level: 'warn',
		sample: "action 'action-1-builtin:omfwd' suspended (module 'builtin:omfwd'), retry 0.",
	},
	{
		app: 'rsyslogd',
		pattern: /cannot connect to |error during (?:parsing|config)|could not load module|write error/,
		level: 'error',
		sample: 'cannot connect to 192.0.2.9:514: Connection refused',
	},
	{
		app: 'chronyd ntpd',
		pattern:
			/Can't synchronise|System clock wrong by|no servers reachable|Detected falseticker|[Ff]orward time jump|[Bb]ackward time jump/,
		level: 'warn',
		sample: "Can't synchronise: no selectable sources",
	},
	{
		app: 'dhclient dhcpcd',
		pattern: /No DHCPOFFERS received|DHCPNAK from|: carrier lost/,
		level: 'warn',
		sample: 'No DHCPOFFERS received.',
	},
	{
		app: 'dhcpd dnsmasq-dhcp',
		pattern: /no free leases|no address available/,
		level: 'error',
		sample: 'DHCPDISCOVER from 02:00:00:00:00:01 via eth0: network 192.0.2.0/24: no free leases',
	},
	{
		app: 'dnsmasq',
		pattern: /failed to create listening socket|FAILED to start up/,
		level: 'error',
		sample: 'failed to create listening socket for port 53: Address already in use',
	},
	{
		app: 'dnsmasq',
		pattern: /Maximum number of concurrent DNS queries|possible DNS-rebind attack/,
		level: 'warn',
		sample: 'Maximum number of concurrent DNS queries reached (max: 150)',
	},
	{
		app: 'named',
		pattern:
			/not loaded due to errors|loading from master file \S+ failed|exiting \(due to|failed while receiving responses/,
		level: 'error',
		sample: 'zone example.org/IN: not loaded due to errors.',
	},
	{
		app: 'named',
		pattern: /^client (?:@\S+ )?(?<client>[\da-f.:]+)#\d+.*' denied/,
		level: 'warn',
		fields: {client: '192.0.2.7'},
		sample: "client @0x7f01 192.0.2.7#5353 (example.org): query (cache) 'example.org/A/IN' denied",
	},
	{
		app: 'haproxy',
		pattern: /has no server available|Server \S+ is DOWN| is DOWN, reason/,
		level: 'error',
		sample: 'Server shop/web1 is DOWN, reason: Layer4 connection problem, check duration: 0ms.',
	},
	{
		app: 'haproxy',
		pattern: /^(?<client>[\da-f.:]+):\d+ .*SSL handshake failure/,
		level: 'warn',
		fields: {client: '192.0.2.7'},
		sample: '192.0.2.7:40022 [02/Jan/2026:03:04:05.678] www/1: SSL handshake failure',
	},
	{
		app: 'keepalived keepalived_vrrp keepalived_healthcheckers',
		pattern: /Entering FAULT STATE|VRRP_Script\(\S+\) failed|Lost quorum/,
		level: 'error',
		sample: '(VI_1) Entering FAULT STATE',
	},
	{
		app: 'openvpn ovpn-server ovpn-client',
		pattern:
			/^(?:(?:\S+\/)?(?<client>[\d.]+):\d+ )?(?:TLS Error: |TLS Auth Error|VERIFY ERROR|AUTH: Received control message: AUTH_FAILED)/,
		level: 'warn',
		fields: {client: '192.0.2.7'},
		sample: '192.0.2.7:40022 TLS Error: TLS handshake failed',
	},
	{
		app: 'nginx',
		pattern: /^nginx: \[emerg]|test failed$/,
		level: 'error',
		sample: 'nginx: configuration file /etc/nginx/nginx.conf test failed',
	},
	{
		app: 'apachectl apache2 httpd',
		pattern: /Syntax error on line|no listening sockets available|^Action '\w+' failed/,
		level: 'error',
		sample: 'AH00526: Syntax error on line 3 of /etc/apache2/sites-enabled/shop.conf:',
	},
	{
		app: 'monit',
		pattern:
			/process is not running|failed protocol test|failed to (?:start|restart|stop)|matches resource limit|status failed/,
		level: 'error',
		sample: "'shop' process is not running",
	},
	// Nagios and Icinga 1 keep a log of their own, whose lines name no program.
	{
		app: '*',
		pattern: /^(?:SERVICE ALERT: (?<target>[^;]*);(?<service>[^;]*);CRITICAL|HOST ALERT: [^;]*;(?:DOWN|UNREACHABLE));/,
		level: 'error',
		fields: {target: 'web1', service: 'HTTP'},
		sample: 'SERVICE ALERT: web1;HTTP;CRITICAL;HARD;3;Connection refused',
	},
	{
		app: '*',
		pattern: /^SERVICE ALERT: (?<target>[^;]*);(?<service>[^;]*);(?:WARNING|UNKNOWN);/,
		level: 'warn',
		fields: {target: 'web1', service: 'Disk'},
		sample: 'SERVICE ALERT: web1;Disk;WARNING;SOFT;1;DISK WARNING - free space: 9%',
	},
	{
		app: 'dbus-daemon',
		pattern: /Failed to activate service|Activation via systemd failed/,
		level: 'warn',
		sample: "[system] Failed to activate service 'org.example.Shop': timed out",
	},
	{
		app: 'networkmanager',
		pattern: /Activation: failed for connection/,
		level: 'warn',
		sample: "device (eth0): Activation: failed for connection 'Wired'",
	},
	{
		app: 'abrt-hook-ccpp',
		pattern: /\) of user \d+ killed by SIG/,
		level: 'error',
		sample: 'Process 991 (shopd) of user 1000 killed by SIGSEGV - dumping core',
	},
];
