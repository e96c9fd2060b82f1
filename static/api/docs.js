// Shows the OpenAPI schema with the Swagger UI that comes with django-ninja.
(() => {
  "use strict";

  const domNode = document.getElementById("operations");
  SwaggerUIBundle({
    domNode,
    url: domNode.dataset.schema,
    deepLinking: true,
    defaultModelsExpandDepth: 0,
    validatorUrl: null, // It would otherwise send the schema's address to another site.
  });
})();
