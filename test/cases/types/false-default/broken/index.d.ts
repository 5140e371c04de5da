export default function one(): number;
