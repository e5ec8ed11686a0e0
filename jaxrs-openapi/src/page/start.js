const main = document.querySelector("main");
const verbs = ["get", "head", "post", "put", "patch", "delete", "options", "trace"];
const rank = (operation) => verbs.indexOf(operation.get("method"));

const ui = SwaggerUIBundle({
  domNode: main,
  url: new URL(main.dataset.document, location.href).href,
  deepLinking: true,
  operationsSorter: (a, b) => a.get("path").localeCompare(b.get("path")) || rank(a) - rank(b),
  tryItOutEnabled: true,
  // The default would send the document's address to an outside host.
  validatorUrl: null,
  onComplete: () => {
    document.title = ui.specSelectors.info().get("title");
  },
});
