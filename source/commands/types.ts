/** One entry feeds parsing, validation and `--help`. The key is the flag's name in camel case. */
export type Flag = {
	readonly type: 'string' | 'boolean' | 'number';
	readonly shortFlag?: string;
	readonly isMultiple?: true;
	/** The word that stands for the value in the help: `FILE`. */
	readonly value?: string;
	readonly help: string;
};

export type FlagTable = Readonly<Record<string, Flag>>;

type ValueOf<F extends Flag> = {string: string; boolean: boolean; number: number}[F['type']];

export type FlagValues<Table extends FlagTable> = {
	readonly [Name in keyof Table]?: Table[Name] extends {isMultiple: true}
		? readonly ValueOf<Table[Name]>[]
		: ValueOf<Table[Name]>;
};
