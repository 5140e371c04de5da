export declare function parse(): number;
export declare function format(): number;
