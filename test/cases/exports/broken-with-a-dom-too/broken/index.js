document.createElement("div").paintt();
