setTimeout(() => { throw new Error("late"); }, 20);
