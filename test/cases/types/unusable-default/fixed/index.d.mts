declare const toast: { success(text: string): void };
export default toast;
