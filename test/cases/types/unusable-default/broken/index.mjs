export default { success() {} };
