#include "ir/edit/strip.h"

#include "ir/schema.h"

static void strip_origin(void *context, const struct schema *schema, void *entity)
{
    (void)context;
    const struct property *origin = find_property(schema, "origin");
    if (origin)
        PROPERTY(struct value *, entity, origin) = NULL;
}

void strip_origins(struct module *module)
{
    walk_module(module, strip_origin, NULL);
}
