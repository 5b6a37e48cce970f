// Lowers variables into identifiers, and constants that need them into literals.
#include "writers/mesa/symbols.h"

#include "formats/mesa/constants.h"
#include "formats/mesa/keys.h"
#include "ir/support/text.h"

struct mob_identifier *mob_add_identifier(struct lowerer *l)
{
    struct mob_identifier *identifier = mob_add(l->space, MOB_SYMBOLS, &mob_identifier_layout);
    identifier->record.declaration = NEW(l->job, struct mob_declaration);
    return identifier;
}

void mob_declare(struct lowerer *l, struct mob_identifier *identifier,
                 const struct variable *variable)
{
    bool names_type = variable->kind == VARIABLE_TYPE || variable->kind == VARIABLE_ARM;
    if (variable->location && !expr_is(variable->location, EXPR_GLOBAL) &&
        !expr_is(variable->location, EXPR_FRAME) &&
        !(mob_is_captured(variable) && !l->space->dialect->bcd))
        fail(l->job, "'%s' is at %s, and a %s's variables are in a frame or the global frame",
             printable(l->job, variable->name),
             printable(l->job, expr_text(l->job, variable->location)), l->space->dialect->title);
    identifier->record.declaration->variable = variable;
    identifier->name.text =
        names_type && same_text(variable->name, MOB_UNNAMED) ? NULL : variable->name;
    if (names_type) {
        identifier->type.record = l->space->mode;
        identifier->record.use = USE_TYPE;
    }
    mob_take(l->writer, identifier, variable->attributes, variable->origin);
    APPEND(l->job, l->identifiers, &identifier->record);
}

// The first variable that declares a named type is that type's identifier.
struct mob_identifier *mob_lower_variable(struct lowerer *l, const struct variable *variable)
{
    const struct type *type = variable->type;
    struct mob_identifier *identifier = NULL;
    if ((variable->kind == VARIABLE_TYPE || variable->kind == VARIABLE_ARM) && type &&
        same_text(type->name, variable->name) && mob_has_own_name(l->space, type))
        identifier = mob_lower_type(l, type, 0);
    if (!identifier || identifier->record.declaration->variable)
        identifier = mob_add_identifier(l);
    mob_declare(l, identifier, variable);
    return identifier;
}

static struct value *nested(struct job *job, const struct value *record, const char *key)
{
    struct value *value = get_value(record, key);
    return value && value->kind == VALUE_RECORD ? get_record(job, record, key) : NULL;
}

struct variable *mob_hidden_variable(struct job *job, const struct value *attributes,
                                     const struct value *origin, const char *key,
                                     enum variable_kind kind)
{
    struct variable *variable = NEW(job, struct variable);
    variable->kind = kind;
    variable->attributes = nested(job, attributes, key);
    variable->origin = nested(job, origin, key);
    return variable;
}

struct mob_identifier *mob_lower_hidden(struct lowerer *l, const void *holder, const char *key,
                                        enum variable_kind kind, const struct type *type)
{
    const struct mob_record *outer = holder;
    struct variable *variable =
        mob_hidden_variable(l->job, outer->attributes, outer->origin, key, kind);
    variable->type = (struct type *)type;
    struct mob_identifier *identifier = mob_lower_variable(l, variable);
    mob_give_type(l, identifier, 0);
    return identifier;
}

void mob_give_type(struct lowerer *l, struct mob_identifier *identifier, int64_t base)
{
    const struct variable *variable = identifier->record.declaration->variable;
    const struct type *type = variable->type;
    if (identifier->record.use == USE_TYPE) {
        if (!identifier->record.note) // else it is the type's own name
            identifier->info.record = mob_lower_type(l, type, base);
    } else if (!mob_has_label(identifier, KEY_type)) {
        bool string = mob_needs_literal(l->space, variable) &&
                      mob_literal_class(variable) == &mob_string_literal_layout;
        identifier->type.record = string ? NULL : mob_lower_type(l, type, base);
    }
}

void mob_enter(struct lowerer *l, struct mob_context *context, struct mob_identifier *identifier)
{
    mob_records *items = &context->record.items;
    struct mob_identifier *previous = items->count ? (void *)items->items[items->count - 1] : NULL;
    identifier->context.record = context;
    identifier->record.declaration->previous = previous;
    APPEND(l->job, *items, &identifier->record);
}

// Chains the context's identifiers, unless an attribute has the last go on elsewhere.
void mob_close_context(struct mob_context *context)
{
    const mob_records *items = &context->record.items;
    if (!items->count)
        return;
    for (size_t i = 1; i < items->count; i++)
        items->items[i - 1]->declaration->next.record = items->items[i];
    struct mob_record *last = items->items[items->count - 1];
    bool open = mob_is(context, &mob_included_context_layout) &&
                !((struct mob_included_context *)context)->reset.number;
    bool ring = !mob_is(context, &mob_simple_context_layout) &&
                !get_value(last->attributes, KEY_next) && !get_value(last->attributes, KEY_base) &&
                get_number(context->record.space->job, context->record.origin, KEY_ring, open);
    if (ring)
        last->declaration->next.record = items->items[0];
    context->first.record = ring ? last : items->items[0];
}

static void add_words(struct job *job, struct mob_record *literal, const struct image *words)
{
    literal->items.count = 0;
    int64_t bits = dialect_of(literal)->word;
    for (int64_t at = 0; at < image_bits(words); at += bits) {
        struct mob_number *word = mob_record_new(literal->space, &mob_number_layout);
        word->number.number = image_get(words, at, bits);
        APPEND(job, literal->items, &word->record);
    }
    ((struct mob_long_literal *)literal)->bits.number =
        get_number(job, literal->attributes, KEY_bits, image_bits(words));
}

static void fill_literal(struct job *job, struct mob_record *literal,
                         const struct variable *constant)
{
    struct image words = mob_constant_words(literal->space, constant);
    if (mob_is(literal, &mob_word_literal_layout))
        ((struct mob_word_literal *)literal)->value.number =
            image_get(&words, 0, dialect_of(literal)->word);
    else if (mob_is(literal, &mob_long_literal_layout))
        add_words(job, literal, &words);
    else
        literal->text = mob_text(job, (struct bytes){constant->data.octets, constant->data.count});
}

static void add_literal(struct lowerer *l, struct mob_extension *extension,
                        const struct variable *constant)
{
    const struct mob_layout *class = mob_literal_class(constant);
    if (!mob_bytes(l->space, class))
        fail(l->job, "'%s' is a string constant, and how a BCD holds one is not known",
             printable(l->job, constant->name));
    struct mob_record *literal = mob_add(
        l->space, class == &mob_long_literal_layout ? MOB_LITERALS : MOB_STRING_LITERALS, class);
    mob_take_nested(l->writer, literal, extension, KEY_tree);
    mob_apply(l->writer, literal);
    extension->tree.record = literal;
}

// A literal with a label serves others too. If the value needs it changed, the tree is given up.
static void give_value(struct lowerer *l, struct mob_extension *extension,
                       const struct variable *constant)
{
    if (!mob_constant_literal(extension)) {
        struct mob_stored stored = mob_extension_value(extension, constant->type);
        struct image wanted = mob_constant_words(l->space, constant);
        for (size_t i = 0; i < stored.pieces.count; i++) {
            struct mob_piece piece = stored.pieces.items[i];
            uint64_t bits = image_get(&wanted, piece.at, piece.width);
            if (!get_value(piece.literal->record.attributes, KEY_label) &&
                bits != image_get(&stored.words, piece.at, piece.width))
                piece.literal->value.number = bits;
        }
        stored = mob_extension_value(extension, constant->type);
        if (!stored.words.count || mob_same_words(&stored.words, &wanted))
            return;
        extension->tree.record = mob_add(l->space, MOB_LITERALS, &mob_long_literal_layout);
    }
    fill_literal(l->job, mob_constant_literal(extension), constant);
}

static void lower_extension(struct lowerer *l, struct mob_identifier *identifier)
{
    const struct variable *variable = identifier->record.declaration->variable;
    if (!mob_has_nested(identifier, KEY_extension) && !mob_needs_literal(l->space, variable))
        return;
    struct mob_extension *extension = mob_add(l->space, MOB_EXTENSIONS, &mob_extension_layout);
    mob_take_nested(l->writer, extension, identifier, KEY_extension);
    extension->identifier.record = identifier;
    identifier->extended.number = true;
    identifier->record.declaration->extension = extension;
    if (!get_flag(l->job, extension->record.attributes, KEY_present) &&
        mob_needs_literal(l->space, variable))
        add_literal(l, extension, variable);
    mob_apply(l->writer, extension);
}

void mob_apply_identifier(struct lowerer *l, struct mob_identifier *identifier)
{
    struct mob_declaration *declaration = identifier->record.declaration;
    enum mob_use use = identifier->record.use;
    mob_usual_flags(identifier, declaration);
    lower_extension(l, identifier);
    identifier->record.use = USE_UNKNOWN; // `info` and `value` have their turn later
    mob_apply(l->writer, identifier);
    identifier->record.use = use;
    if (mob_has_label(identifier, KEY_next))
        mob_refer(l->writer, identifier, &declaration->next, KEY_next, MOB_SYMBOLS);
    if (mob_has_label(identifier, KEY_base))
        mob_refer(l->writer, identifier, &declaration->embedded_in, KEY_base, MOB_SYMBOLS);
}

void mob_finish_identifier(struct lowerer *l, struct mob_identifier *identifier)
{
    const struct mob_declaration *declaration = identifier->record.declaration;
    if (declaration->next.record && !mob_is(declaration->next.record, &mob_identifier_layout))
        fail(l->job, "\"next\" of '%s' must lead to an identifier",
             printable(l->job, identifier->name.text));
    if (declaration->extension && identifier->extended.number &&
        declaration->variable->kind == VARIABLE_CONSTANT)
        give_value(l, declaration->extension, declaration->variable);
    identifier->record.use = mob_identifier_use(identifier);
    identifier->info = mob_usual_info(identifier);
    mob_apply_field(l->writer, identifier, &identifier->info);
    mob_resolve_labels(l->writer);
    identifier->value.number = mob_usual_value(identifier);
    mob_apply_field(l->writer, identifier, &identifier->value);
    mob_declared(identifier);
}
