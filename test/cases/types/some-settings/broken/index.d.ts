export interface Bag extends Set<string> { union: number }
