import type {KnownMessage} from '../entry.ts';

/** Failing disks, arrays and filesystems. */
export const storageMessages: readonly KnownMessage[] = [
	{
		app: 'kernel',
		pattern:
			/(?:I\/O error|critical (?:medium|target|nexus|space allocation) error|(?:timeout|transport|offline) error), dev (?<device>[\w-]+)/,
		level: 'error',
		fields: {device: 'sdb'},
		sample: 'blk_update_request: I/O error, dev sdb, sector 123456 op 0x0:(READ) flags 0x0 phys_seg 1 prio class 2',
	},
	{
		app: 'kernel',
		pattern: /Buffer I\/O error on dev(?:ice)? (?<device>[\w-]+)/,
		level: 'error',
		fields: {device: 'sdb1'},
		sample: 'Buffer I/O error on dev sdb1, logical block 0, async page read',
	},
	{
		app: 'kernel',
		pattern:
			/^(?:EXT[234]-fs error|BTRFS error|BTRFS critical|BTRFS: error|F2FS-fs error|SQUASHFS error)(?::? \(device (?<device>[\w-]+))?/,
		level: 'error',
		fields: {device: 'sda1'},
		sample: 'EXT4-fs error (device sda1): ext4_find_entry:1455: inode #2: comm ls: reading directory lblock 0',
	},
	{
		app: 'kernel',
		pattern: /^(?:EXT[234]-fs warning|BTRFS warning)(?::? \(device (?<device>[\w-]+))?/,
		level: 'warn',
		fields: {device: 'sda1'},
		sample: 'EXT4-fs warning (device sda1): ext4_dx_add_entry:2516: Directory (ino: 12) index full',
	},
	{
		app: 'kernel',
		pattern: /[Rr]emounting filesystem read-only|Filesystem has been set read-only|: forced readonly/,
		level: 'error',
		sample: 'EXT4-fs (sda1): Remounting filesystem read-only',
	},
	{
		app: 'kernel',
		pattern:
			/Aborting journal on device|Detected aborted journal|Error -\d+ detected when updating journal|Detected IO errors while/,
		level: 'error',
		sample: 'Aborting journal on device sda1-8.',
	},
	{
		app: 'kernel',
		pattern:
			/Delayed block allocation failed|Data will be lost|potential data loss|Can't find ext4 filesystem|unable to read superblock/,
		level: 'error',
		sample: 'EXT4-fs (sda1): This should not happen!! Data will be lost',
	},
	{
		app: 'kernel',
		pattern: /mounting fs with errors|error count since last fsck|was not properly unmounted/,
		level: 'warn',
		sample: 'EXT4-fs (sda1): error count since last fsck: 3',
	},
	{
		app: 'kernel',
		pattern:
			/^XFS \((?<device>[\w-]+)\): .*(?:[Cc]orruption|CRC error|Internal error|hutting down filesystem|has been shut down|Unmount and run xfs_repair)/,
		level: 'error',
		fields: {device: 'sdb1'},
		sample: 'XFS (sdb1): Corruption detected. Unmount and run xfs_repair',
	},
	{
		app: 'kernel',
		pattern:
			/Medium Error|Hardware Error \[|Unrecovered read error|FAILED Result: |rejecting I\/O to |Device offlined|timing out command/,
		level: 'error',
		sample: 'sd 0:0:0:0: [sda] tag#3 Sense Key : Medium Error [current]',
	},
	{
		app: 'kernel',
		pattern:
			/^(?<device>ata[\d.]+): (?:exception Emask|failed command: |COMRESET failed|softreset failed|revalidation failed|SError: |error: \{|status: \{ DRDY ERR)/,
		level: 'error',
		fields: {device: 'ata1.00'},
		sample: 'ata1.00: failed command: READ FPDMA QUEUED',
	},
	{
		app: 'kernel',
		pattern: /: hard resetting link|link is slow to respond|limiting SATA link speed/,
		level: 'warn',
		sample: 'ata1: hard resetting link',
	},
	{
		app: 'kernel',
		pattern:
			/timeout, (?:aborting|reset controller|disable controller)|controller is down|Removing after probe failure/,
		level: 'error',
		sample: 'nvme nvme0: I/O 12 QID 3 timeout, aborting',
	},
	{
		app: 'kernel',
		pattern: /Disk failure on (?<device>[\w-]+)/,
		level: 'error',
		fields: {device: 'sdb1'},
		sample: 'md/raid1:md0: Disk failure on sdb1, disabling device.',
	},
	{
		app: 'kernel',
		pattern: /Operation continuing on \d+ devices|kicking non-fresh|read error corrected/,
		level: 'warn',
		sample: 'md/raid1:md0: Operation continuing on 1 devices.',
	},
	{
		app: 'kernel',
		pattern: /Failing path |out-of-data-space|Read-error on swap|Write-error on swap|detected conn error/,
		level: 'error',
		sample: 'device-mapper: multipath: 253:0: Failing path 8:16.',
	},
	{
		app: 'kernel',
		pattern: /server (?<remote>\S+) not responding|has not responded in \d+ seconds/,
		level: 'error',
		fields: {remote: 'files1'},
		sample: 'nfs: server files1 not responding, still trying',
	},
	{
		app: 'kernel',
		pattern: /I\/O error|I\/O Error/,
		level: 'error',
		sample: 'XFS (sdb1): metadata I/O error in "xfs_imap_to_bp" at daddr 0x40 len 32 error 5',
	},
	{
		app: 'mdadm',
		pattern: /^(?:Fail event|FailSpare|DegradedArray|DeviceDisappeared).* on md device (?<device>[^\s,]+)/,
		level: 'error',
		fields: {device: '/dev/md0'},
		sample: 'DegradedArray event detected on md device /dev/md0',
	},
	{
		app: 'smartd',
		pattern:
			/^Device: (?<device>[^\s,]+).*(?:FAILED SMART self-check|Failed SMART usage|SMART Failure|Critical Warning)/,
		level: 'error',
		fields: {device: '/dev/sda'},
		sample: 'Device: /dev/sda [SAT], FAILED SMART self-check. BACK UP DATA NOW!',
	},
	{
		app: 'smartd',
		pattern: /^Device: (?<device>[^\s,]+).*(?:Currently unreadable|Offline uncorrectable|error count increased)/,
		level: 'warn',
		fields: {device: '/dev/sda'},
		sample: 'Device: /dev/sda [SAT], 8 Currently unreadable (pending) sectors',
	},
	{
		app: 'multipathd',
		pattern: /remaining active paths: 0$|checker failed path/,
		level: 'error',
		sample: 'mpatha: remaining active paths: 0',
	},
	{
		app: 'zed',
		pattern: /class=(?:checksum|io_failure|probe_failure|deadman)|vdev_state=(?:FAULTED|UNAVAIL|DEGRADED)/,
		level: 'error',
		sample: "eid=41 class=checksum pool='tank' vdev=sdb1",
	},
	{
		app: 'systemd-fsck fsck',
		pattern: /UNEXPECTED INCONSISTENCY|fsck failed with/,
		level: 'error',
		sample: '/dev/sda1: UNEXPECTED INCONSISTENCY; RUN fsck MANUALLY.',
	},
];
