export const answer = window.answer;
