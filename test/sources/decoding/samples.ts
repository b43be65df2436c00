import {gunzipSync, gzipSync} from 'node:zlib';

export const first = 'first 0\nfirst 1\nfirst 2\n';
export const bombSize = 2 ** 24;

type Sample = {readonly name: string; readonly extension: string; readonly text: Buffer; readonly bomb: Buffer};

const bytes = (base64: string) => Buffer.from(base64, 'base64');

/** As each tool writes them, so that the tests need none of the tools. `text` holds `first`, and `bomb` 16 MiB of `a`. */
export const samples: readonly Sample[] = [
	{name: 'gzip', extension: '.gz', text: gzipSync(first), bomb: gzipSync(Buffer.alloc(bombSize, 'a'))},
	{
		name: 'zstd',
		extension: '.zst',
		text: bytes('KLUv/QRYnQAAWGZpcnN0IDAKMTIKAgAgiw2FC2ZJF1c='),
		bomb: gunzipSync(bytes('H4sIAAAAAAACA9PYqv+XJSKEgUEgMZGR4fd/ywNMTED2SMUuDAwMjAx//5/lFhjJwcDIwCBy5e5DAOqJr/8dAgAA')),
	},
	{
		name: 'xz',
		extension: '.xz',
		text: bytes(
			'/Td6WFoAAATm1rRGAgAhARYAAAB0L+Wj4AAXABJdADMaSqwMcr6ivOuFYiy01oVmgAAAAIKhDerlM9lJAAEuGFEk7TgftvN9AQAAAAAEWVo=',
		),
		bomb: gunzipSync(
			bytes(
				'H4sIAAAAAAACA/trXhURxcDA8uzaFjcmBkVGMQYGhhL9p4v//xdkzIllMHj/e/+/xRvjnv6w37RKLfRHRoFjgSh/7185H+kup+2SXzIlCtelKXd1+eov5r1Zv+xxj7Jg8INIiaOlXY/Kf2ybUs+TdeBeiWfKo5cxwZtYbnx34Vkdz5vr9vLp4bKO7dPC12zzfZgpm//bu0Mgx+l0h30MQ/8Fv/VqGlMK5W37VR4WzFuuHP9G43Trxakzuuq0Jn5SL/0ueYBthu+MvzfWX53Af0Q1+MfXiWaGrEs3vMs/WODrznNxouCqtQmyu85tVJeIiWx7mRYUse9l2ZrIJ0+jWTl+Hr+19s/vIO2Ss3LRCk4/7wbb/tBM4bRuOK2Vc3+r9Ycje/XiV/Hbeac5TRDm+y8w+UdhReQP7rP/p2q48a/8U3Pv9ywDvbAD/a2fmxsPpFLZ6j0e6s8i5v8XYNRmeFMcvPzvvnU1hlLzt/ca5o2cMCDN6kB++02jATYaYKMBNhpgowE2GmCjAYYrwBrYyxhYGLZn/ikBNu0Yfs5wqpMMnpvIwPhSuKGhgYP9XNabjUfSfzOBJFkiowBN/ckSEAoAAA==',
			),
		),
	},
	{
		name: 'bzip2',
		extension: '.bz2',
		text: bytes('QlpoOTFBWSZTWS5U87cAAATZgAAQQABwAAEgHAAgADEAMCPUGgVNcIRZhpx4u5IpwoSBcqeduA=='),
		bomb: bytes('QlpoOTFBWSZTWYmtEk8AgICBAKAAAAggADCAKRoBANIBAOLuSKcKEhE1okng'),
	},
];

export const varied = Array.from(
	{length: 60},
	(_, n) => `order ${(n * 7919) % 1009} of user ${n % 97}${' '.repeat(n % 9)}done\n`,
)
	.join('')
	.repeat(130);
/** From `bzip2 -1`, which cuts it into several blocks. */
export const variedInBzip2 = bytes(
	'QlpoMTFBWSZTWT1//D0AmYvZgHwQQAB/4AcBmgBgB54AAAAAAAAABQADQMmQUAA0DJkFAANAyZBQADQMmQJqkgNSgmI00FAANAyZHckR+qkEyBUWyPrQ/JH1I/JH2I+9Dkjkjgjgjsjuh/VDRGiOiOKHJH4oYRlDRHJH5odEaI1Q4I3Q7I7I5I7oekc0OiPSNkZQ+Si9IyhwR5Q1EekekeEcEf6qQTBHJGCOaGSi+EYI6IwjdDFRbIwjdDuhxQ6od0N0OqGqGqGqHND5Q7oZQ0RhGiNkfQj4RsjRGiNEc0NkbI2RojRGiNkbI6I2I0RojRGyNkbI2RojRGiOKGyNkbI0RojRGyNkbI7I3Q1Q1Q1Q6/xSCcEbI8I2R3Q+lDVD0jqh2R8I2R4R6R3Q+EekdEbodEekbI6I9odUMI7I7I+hHyh7Q7KLwjAj0jKHJGFF6RlDgjAjsjojwjwjojuh3Q7odUNkdEeEfCOyPKGUR6RhHpGFRaoYiOSMEc0OiPSOiPCOqHdD2h2Rsjsj0jtUXpGEeUMqStUMoj4Rikrmh4RyR2R0RyR8I4ofCN0PSPSMI8oYiOCMI4oYqLkjCOKGIjwjgjVDVDkj0jkjKHtDRHwjkj4R4RzQyiOiMFK+EYI1QwqLRGUPaHZHRHJGUNUOyOCOSPhHGyPCNEYRojKHBGRHZGEcEZQ6oeEeEckcEekfKHBHwjqhsj2h0RhG6GUNkcUNEbI4oaEckaI1Q7I9I5I3Q6I2R8I5I5I8I9oYR6RxQ1KLVDBHFDRHhHpHZHNDKHlDojZHwjojkj0R4RqhoRqhgjkjKH1Ugn9RH4I+tD8EfojsRyRhHFD7kdkdUORH6IwRwRsjVDsjmhojwj7UNEcxHhGhHNDojRHhHND7kcEckYI5ofYjwjmh2R0R4R+KGojqh5Q6I4I6odkaofupBP3Q/lIsIyhhGUMoZUMIykWCMCMIwjCMVFgjCMIwjBGKiyhgjCMVFgjIjIjKIwRiIwRkRhGURgjERkRkRkRkRlDIjBGEYRgjCosoYlFlDKVUxD+KkE5UgnFSCfn+VIJ/FSCdKQTP+UgnakE/8xQVkmU1natwFbAB5Z2YB8EEAAf+AHAZoAYAeeAAAAAAAAAAUAA0DJkFAANAyZBQADQMmQUAA0DJkCapJoEoJiNNBQADQMmR1JEfqpBMgVF7Q+pH5I+tD8kfYj7kbI3Q4I4odEdEf0RojVDkjgjdD8EYRhGqG6H5I5I0Rojih6R0R1Q2R0R5Q2RyR5Q9oYR8lF4RhHFDsjQjwjyh3Q4of7VIJkRuhgjZGSi+EZEc0MoekYUXpGUPSOiOCOSOiPSOSNEaI0Rsj4R0RhGiMQ1Q9ofSh8oe0NUNUNUNke0PaHtDVDVDVD2h7Q5oeiNEaI0R6R6R6R6RojRGiOCPSPSPSNEaI0R6R6R6R0R6RojRGiP8qQTRHpHVD2hyR9CNEd0OSOqHwj4R3Q8odEfKHhHND0jmh4R6RzQ8I5Iyh1Q6I+hHwjwjqUXdDKI8IwjdDJReEYRxQyiOiOaHdDsjkjojojojkj2hzQ7I+EdUOyMCPCMoeUMii0RkI2RgjZHNDyhyR2RyR0R4Rvqh7Q0R4R1SLwjKHZGSStEYEfCMklbI7obodEc0N0PhHBHwj0jwjyhhHZGURxQwjgjJRboYRwRlEd0OCNEaI3Q8obIwjwjVD5Q2R8I7I2RiI5oZUlfKGRGiMKi0RhHhHVDkjZGEaI6I4obI+Eekd0OaGEaoYRwRgjojKHFDCOSOyOyN0OKHlD4RwR8I5I9oeEckYR6RhHpHBGqHpHBGojdDRGiOiPKG6HpHND2h8I2RsjsjwjKHhHBGii0RkRwRojsjyh1Q2RhHZHND2h8I5I2R4I7oaI0I0RkRuhhH1qQT+hH4I+pH4ofojqI3QyhwR9yOiOSNiP0RkRxQ9oaI6I2Rqh2R9iNEbEd0NRGyOaGqHZGyPuRxQ3QyI2R9qHZGyOiOaHdD8EaEckdkc0OKHJHRGiP3Ugn7I/iosoYRhGEYRkRlDFRZEYiMIyhlDKRYIyhhGUMiMpFhGCMoZSLIjKhgjKoYIyiMiMiMoZRGRGURgjIjBGRGEZEZEYRlDIjEosIwqLCMpVTCP5VIJupBOKkE/lSCfyqQTdSCf9UgnNSCf+YoKyTKay8hnsfgANNrMA+CCAAP/ADgM0AKAKveASAAACAigAGgZMgoABoGTIKAAaBkyBNVExBUJPKaACkpUTR/qoyGhp6j0KU/QkmIQ7T1p7l609y/VP6LVNF1TouU4X+CzTJbp0Wi/ZYpgslov4W6Zpkui9LlOFqnC8LRbp4XpYL6VeUwXRdlkXlPC7Lov+JVL/OFKLItliLZYlX4pgXCwXxYlX1MF8XC6LZcL4tlkslktF+C4WCyWCyXpfkvi9LJZLJaL0vS9LJZLJel6Wy9U5ThcLpdLpdLhcLheVOl0ulwuFwul0ul6F2nKcpkv9Cks09pwvS2X4LJdlsuF9T6nZeFwvi8psvS2XlPabLwtlguFyn4p8XhcVXZYReUwWiwqvKYLosIuU2XZd03ThcLhbL0tl3T6nC7LCLymC8LBVZLCLVMRaLZeFundNlwvC4XpcLynFV5TBdlioyWEX1MCaLstFymy0X1Oi+p6XlPCxTssBdFinRYKtFinRYC7LqmSyWi8LVMF4WS+LVPqd00WAtlgj4sCyWIqzTBeFwt01TBZLhdFqn1PadlssUyWC6pgXKYLosFsu6d00XReF8XVPqbL0vC3TFPSwXtOiyXtOiyLRZpkuU8LRelsvS+pqmqd08LBeU6LKqyWBdFmndPC4WiwXZbL0vqbpqnkXZZLMWSwLRYL8ikv2L+U/Jfwv7pwWiwXRf1TlNlqL+6YF0XpZLlNFku6fos00Lssi0WyyXdNF/VOi0WBaL9F3TRcpsuy/ZZFsuy2XRfKnoXKfAknxTxBqamLU1MpqaDVMUxampoMpqYtTVNBqZTU0GqZTVMUymVNUwtTBapqpqmFqmFqYWqYtTVMQ1MQ1MiNTxVEnnUSeQkn9qJPCok86iT/Cktikv/i7kinChIHM6CPgA=',
);
