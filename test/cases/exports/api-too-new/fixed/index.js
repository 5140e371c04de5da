[1].reduce((groups, n) => ({ ...groups, [n]: [n] }), {});
