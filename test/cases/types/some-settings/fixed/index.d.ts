export interface Bag extends Set<string> {}
