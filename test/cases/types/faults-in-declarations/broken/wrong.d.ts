export declare const answer: Promise<number, string>;
