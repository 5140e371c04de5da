setInterval(() => {}, 1000);
export const id = 1;
