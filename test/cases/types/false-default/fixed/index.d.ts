declare function one(): number;
export = one;
