export const id = document.title;
