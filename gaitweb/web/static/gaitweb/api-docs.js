const root = document.querySelector("#api-docs");
SwaggerUIBundle({ domNode: root, url: root.dataset.schema, validatorUrl: null, defaultModelsExpandDepth: -1 });
