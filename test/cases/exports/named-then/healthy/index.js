export const then = (promise, next) => promise.then(next);
export const answer = 42;
