exports.rules = {
  "no-empty-title": {
    create: (context) => ({
      JSXAttribute(node) {
        if (node.value.value === "") context.report({ node, message: "It is empty." });
      },
    }),
  },
};
