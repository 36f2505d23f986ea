export type { Cluster } from './cluster/schema';
export { SizingError } from './errors';
export type { ISettings } from './settings/livy';
export { writeSettings } from './settings/write';
export { plan, type IPlan } from './sizing/plan';
export { predict, type IFit } from './sizing/predict';
export { recipe } from './sizing/recipes';
export type { SizingRequest } from './sizing/request';
