import "./style.css";
export const id = 1;
