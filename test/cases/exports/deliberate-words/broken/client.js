module.exports = ({ legacy }) => {
  if (legacy) throw new Error("The legacy option has been removed, and needs a browser");
};
