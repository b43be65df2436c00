export {allFields} from '../records/columns/fields.ts';
