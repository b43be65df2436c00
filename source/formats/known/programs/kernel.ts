import type {KnownMessage} from '../entry.ts';

/** Linux running out of something, or a process or the kernel itself crashing. */
export const kernelMessages: readonly KnownMessage[] = [
	{
		app: 'kernel',
		pattern: /[Oo]ut of memory(?: \(\w+\))?: Kill(?:ed)? process (?<victim_pid>\d+) \((?<process>[^)]*)\)/,
		level: 'error',
		fields: {victim_pid: '4242', process: 'java'},
		sample: 'Out of memory: Killed process 4242 (java) total-vm:812344kB, anon-rss:700100kB',
	},
	{
		app: 'kernel',
		pattern: /^(?<process>.{1,20}) invoked oom-killer:/,
		level: 'error',
		fields: {process: 'java'},
		sample: 'java invoked oom-killer: gfp_mask=0x140cca(GFP_HIGHUSER_MOVABLE|__GFP_COMP), order=0, oom_score_adj=0',
	},
	{
		app: 'kernel',
		pattern: /^(?:Out of [Mm]emory|Memory cgroup out of memory|Killed process \d)/,
		level: 'error',
		sample: 'Out of memory and no killable processes...',
	},
	{
		app: 'kernel',
		pattern: /^(?:oom-kill:constraint|oom_reaper: )/,
		level: 'warn',
		sample: 'oom_reaper: reaped process 4242 (java), now anon-rss:0kB, file-rss:0kB, shmem-rss:0kB',
	},
	{
		app: 'kernel',
		pattern: /: page allocation (?:failure|stalls)/,
		level: 'error',
		sample: 'kworker/0:1: page allocation failure: order:4, mode:0x40cc0(GFP_KERNEL|__GFP_COMP)',
	},
	{
		app: 'kernel',
		pattern: /^(?<process>.{1,20})\[\d+]: segfault at /,
		level: 'error',
		fields: {process: 'shopd'},
		sample: 'shopd[991]: segfault at 0 ip 000055d0c0ffee00 sp 00007ffc0badf00d error 4 in shopd[55d0c0f00000+2000]',
	},
	{
		app: 'kernel',
		pattern:
			/^(?:traps: )?(?<process>.{1,20})\[\d+]:? (?:general protection|trap (?:invalid opcode|divide error|stack segment|int3 ip))/,
		level: 'error',
		fields: {process: 'shopd'},
		sample: 'traps: shopd[991] general protection fault ip:7f01 sp:7ffc error:0 in libc.so.6[7f00+155000]',
	},
	{
		app: 'kernel',
		pattern: /(?:potentially unexpected fatal signal|: unhandled (?:exception|signal|level \d))/,
		level: 'error',
		sample: 'potentially unexpected fatal signal 11.',
	},
	{
		app: 'kernel',
		pattern: /^Kernel panic|end Kernel panic/,
		level: 'fatal',
		sample: 'Kernel panic - not syncing: Fatal exception in interrupt',
	},
	{
		app: 'kernel',
		pattern:
			/^(?:Internal error: Oops|Oops: 00|Oops: general|kernel BUG at |Kernel BUG at |general protection fault|invalid opcode: |divide error: |double fault: |Unable to handle kernel )/,
		level: 'fatal',
		sample: 'kernel BUG at mm/slub.c:379!',
	},
	{
		app: 'kernel',
		pattern: /BUG: (?:unable to handle|kernel NULL pointer)/,
		level: 'fatal',
		sample: 'BUG: kernel NULL pointer dereference, address: 0000000000000008',
	},
	{
		app: 'kernel',
		pattern: /BUG: soft lockup|hard LOCKUP/,
		level: 'error',
		sample: 'watchdog: BUG: soft lockup - CPU#1 stuck for 22s! [java:4242]',
	},
	{
		app: 'kernel',
		pattern:
			/^BUG: (?:Bad page|Bad rss|scheduling while|sleeping function|workqueue lockup|spinlock |stack guard|KASAN: |KFENCE: )|^UBSAN: /,
		level: 'error',
		sample: 'BUG: Bad page state in process java  pfn:1a2b3',
	},
	{
		app: 'kernel',
		pattern: /task (?<process>.{1,40}):\d+ blocked for more than \d+ seconds/,
		level: 'error',
		fields: {process: 'postgres'},
		sample: 'INFO: task postgres:812 blocked for more than 120 seconds.',
	},
	{
		app: 'kernel',
		pattern: /(?:self-detected stall|detected (?:expedited )?stalls|kthread starved for)/,
		level: 'error',
		sample: 'rcu: INFO: rcu_sched self-detected stall on CPU',
	},
	{
		app: 'kernel',
		pattern: /^WARNING: CPU: \d+ PID: /,
		level: 'warn',
		sample: 'WARNING: CPU: 1 PID: 812 at net/sched/sch_generic.c:525 dev_watchdog+0x207/0x210',
	},
	{app: 'kernel', pattern: /file-max limit \d+ reached/, level: 'error', sample: 'VFS: file-max limit 65536 reached'},
	{
		app: 'kernel',
		pattern: /fork rejected by pids controller/,
		level: 'error',
		sample: 'cgroup: fork rejected by pids controller in /system.slice/shop.service',
	},
	{
		app: 'kernel',
		pattern:
			/^(?:mce: )?\[Hardware Error]|^\{\d+}\[Hardware Error]|Machine [Cc]heck (?:events|Exception)|Memory failure: /,
		level: 'error',
		sample: 'mce: [Hardware Error]: Machine check events logged',
	},
	{
		app: 'kernel',
		pattern: /^EDAC MC\d+: \d* ?UE /,
		level: 'error',
		sample: 'EDAC MC0: 1 UE memory read error on CPU_SrcID#0_Ha#0_Chan#0_DIMM#0',
	},
	{
		app: 'kernel',
		pattern: /^EDAC MC\d+: \d* ?CE /,
		level: 'warn',
		sample: 'EDAC MC0: 1 CE memory read error on CPU_SrcID#0_Ha#0_Chan#0_DIMM#0',
	},
	{
		app: 'kernel',
		pattern: /PCIe Bus Error: severity=Uncorrect/,
		level: 'error',
		sample: 'pcieport 0000:00:1c.0: PCIe Bus Error: severity=Uncorrected (Fatal), type=Transaction Layer',
	},
	{
		app: 'kernel',
		pattern: /PCIe Bus Error: severity=Correct/,
		level: 'warn',
		sample: 'pcieport 0000:00:1c.0: PCIe Bus Error: severity=Corrected, type=Physical Layer, (Receiver ID)',
	},
	{
		app: 'kernel',
		pattern: /[Cc]ritical temperature reached/,
		level: 'fatal',
		sample: 'thermal thermal_zone0: critical temperature reached (101 C), shutting down',
	},
	{
		app: 'kernel',
		pattern: /temperature (?:is )?above threshold|Under-?voltage detected/,
		level: 'warn',
		sample: 'CPU0: Core temperature above threshold, cpu clock throttled (total events = 1)',
	},
	{
		app: 'kernel',
		pattern: /NMI received for unknown reason|: nobody cared/,
		level: 'error',
		sample: 'irq 16: nobody cared (try booting with the "irqpoll" option)',
	},
	{
		app: 'kernel',
		pattern: /NVRM: Xid |GPU HANG|GPU has fallen off|\*ERROR\* /,
		level: 'error',
		sample: 'NVRM: Xid (PCI:0000:01:00): 79, pid=812, GPU has fallen off the bus.',
	},
	{
		app: 'kernel',
		pattern:
			/device descriptor read\/\w+, error|device not accepting address|unable to enumerate USB|over-current condition/,
		level: 'warn',
		sample: 'usb 1-1: device descriptor read/64, error -71',
	},
	{
		app: 'kernel',
		pattern: /Direct firmware load for \S+ failed|firmware: failed to load/,
		level: 'warn',
		sample: 'platform regulatory.0: Direct firmware load for regulatory.db failed with error -2',
	},
	{
		app: 'kernel',
		pattern: /: table full, dropping packet|table overflow/,
		level: 'error',
		sample: 'nf_conntrack: table full, dropping packet',
	},
	{
		app: 'kernel',
		pattern: /NETDEV WATCHDOG: |Detected (?:Hardware|Tx) Unit Hang/,
		level: 'error',
		sample: 'NETDEV WATCHDOG: eth0 (e1000e): transmit queue 0 timed out',
	},
	{
		app: 'kernel',
		pattern: /TCP: out of memory|Out of socket memory/,
		level: 'error',
		sample: 'TCP: out of memory -- consider tuning tcp_mem',
	},
	{
		app: 'kernel',
		pattern: /[Pp]ossible SYN flooding on port|too many (?:of )?orphaned sockets|time wait bucket table/,
		level: 'warn',
		sample: 'TCP: request_sock_TCP: Possible SYN flooding on port 443. Sending cookies.  Check SNMP counters.',
	},
	{
		app: 'kernel',
		pattern: /Link is Down|link status definitely down|without any active interface/,
		level: 'warn',
		sample: 'e1000e 0000:00:1f.6 eth0: NIC Link is Down',
	},
];
