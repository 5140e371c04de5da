Registry.push("widget");
Registry.push(document.title, new XPathEvaluator().createExpression("//a"));
