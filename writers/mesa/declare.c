// Adds identifiers for the symbols of a model that has no declarations for them, so that their
// names are not lost. Nothing is known of their types.
#include "writers/mesa/symbols.h"

static struct mob_identifier *add_to(struct lowerer *l, struct mob_context *context,
                                     const char *name, enum mob_use use)
{
    struct mob_identifier *identifier = mob_add_identifier(l);
    identifier->name.text = name;
    identifier->record.use = use;
    mob_enter(l, context, identifier);
    struct mob_identifier *previous = identifier->record.declaration->previous;
    if (!previous) {
        context->first.record = identifier;
        return identifier;
    }
    // If the context is a ring, it stays one, entered at its last identifier.
    identifier->record.declaration->next = previous->record.declaration->next;
    if (previous->record.declaration->next.record && context->first.record == previous)
        context->first.record = identifier;
    previous->record.declaration->next.record = identifier;
    return identifier;
}

static void *procedure_type(struct lowerer *l)
{
    if (!l->unknown_procedure) {
        struct mob_transfer_type *type = l->unknown_procedure =
            mob_add(l->space, MOB_SYMBOLS, &mob_transfer_type_layout);
        mob_usual_type(&type->record, type_new(l->job, TYPE_PROCEDURE));
    }
    return l->unknown_procedure;
}

static struct mob_context *outer_context(struct lowerer *l)
{
    struct mob_slot *outer = &((struct mob_segment_header *)l->space->header)->outer_context;
    if (!outer->record) {
        struct mob_context *context = outer->record =
            mob_add(l->space, MOB_CONTEXTS, &mob_simple_context_layout);
        context->level.number = MOB_LEVEL_GLOBAL;
        if (l->space->tables[MOB_BODIES].count)
            ((struct mob_body *)l->space->tables[MOB_BODIES].items[0])->context.record = context;
    }
    return outer->record;
}

struct mob_identifier *mob_declare_own(struct mob_space *space, const struct symbol *symbol,
                                       int64_t entry)
{
    struct lowerer *l = space->header->note;
    bool procedure = symbol->kind == SYMBOL_FUNCTION;
    int64_t word = space->dialect->word, start = space->dialect->frame_start;
    struct mob_identifier *own =
        add_to(l, outer_context(l), symbol->name, procedure ? USE_PROCEDURE : USE_DATA);
    if (procedure) {
        own->constant.number = own->immutable.number = true;
        own->type.record = procedure_type(l);
        own->info.number = MOB_NO_OFFSET;
        own->value.number =
            pack_mob_link(l->job, &(struct mob_link){MOB_LINK_PROCEDURE, MOB_OWN_MODULE, entry});
    } else {
        own->type.record = space->unspecified;
        own->info.number = word;
        own->value.number = l->frame_end < start ? start : round_up(l->frame_end, word);
        l->frame_end = own->value.number + word;
    }
    return own;
}

static struct mob_context *context_for(struct lowerer *l, const char *interface)
{
    struct mob_included_context *context = map_find_text(&l->interfaces, interface);
    if (context)
        return (struct mob_context *)context;
    struct mob_directory_entry *entry = mob_add_entry(l, interface);
    context = entry->contexts.record =
        mob_add(l->space, MOB_CONTEXTS, &mob_included_context_layout);
    context->module.record = entry;
    ((struct mob_context *)context)->level.number = MOB_LEVEL_GLOBAL;
    map_set_text(&l->interfaces, interface, context);
    return (struct mob_context *)context;
}

struct mob_identifier *mob_declare_item(struct mob_space *space, const char *interface,
                                        const char *name, int64_t slot, const struct symbol *symbol)
{
    struct lowerer *l = space->header->note;
    struct mob_identifier *item = add_to(l, context_for(l, interface), name, USE_UNKNOWN);
    item->type.record = symbol->kind == SYMBOL_FUNCTION ? procedure_type(l) : space->unspecified;
    item->link_space.number = true;
    item->value.number = slot;
    item->record.use = mob_identifier_use(item);
    return item;
}
