// Takes a deck into a binder: sections become blocks, symbols definitions, and relocations uses.
//
// A block's string holds each relocated field without the addresses that the model had put in
// it, so that applying a use is a plain addition. The model itself is left as it is.
#include "ir/bind/keys.h"
#include "ir/bind/order.h"
#include "ir/bind/private.h"
#include "ir/relocation.h"
#include "ir/spell/names.h"

#include <inttypes.h>
#include <string.h>

enum { LOG_DOUBLEWORD = 3, DOUBLEWORD_BITS = 64 };

struct ingestion {
    struct job *job;
    struct binder *binder;
    const struct deck_producer *producer;
    struct symbol_table *table;
    struct map naming_symbols;      // of sections
    struct map odd_origins, labels; // likewise; the latter are lists
    struct map used;                // symbols
    int severity;
};

static void PRINTF(3, 4) complain(struct ingestion *in, int severity, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *message = vformat_text(in->job, format, arguments);
    va_end(arguments);
    if (severity == INGEST_DUPLICATE)
        warn(in->job, "%s", message);
    else if (in->severity < severity)
        strncpy(in->job->error, message, MESSAGE_SIZE - 1);
    in->severity = severity > in->severity ? severity : in->severity;
}

static int64_t octets(int64_t bits)
{
    return round_up(bits, OCTET) / OCTET;
}

static int log_alignment(int64_t bits)
{
    int log = LOG_DOUBLEWORD;
    while (modulus_of(log) < octets(bits))
        log++;
    return log;
}

static struct block *add_block(struct ingestion *in, enum block_kind kind,
                               const struct symbol *naming, int64_t size, int64_t alignment)
{
    struct block *block = block_new(in->binder, kind, octets(size), log_alignment(alignment));
    block->table = in->table;
    if (naming) {
        define_symbol(in->binder, block, naming->name, 0)->symbol = naming;
        block->name = naming->name;
    }
    APPEND(in->job, in->binder->new_blocks, block);
    return block;
}

static bool is_open(const struct ingestion *in, const struct block *block)
{
    return block->list->owner == in->binder && block->list->state == NASCENT;
}

// Of several declarations of a block, the longest and the most aligned hold.
static void widen(struct ingestion *in, struct block *block, int64_t size, int64_t alignment)
{
    struct blocklist *list = block->list;
    int log = log_alignment(alignment);
    if (octets(size) > block->length && is_open(in, block) && list->last == block) {
        list->length += octets(size) - block->length;
        block->length = octets(size);
    }
    if (log > list->location.log_modulus && is_open(in, block) && list->count == 1)
        list->location.log_modulus = log;
    if (octets(size) > block->length)
        complain(in, INGEST_ERROR,
                 "%s needs %" PRId64 " bytes, but is already placed with %" PRId64, block->name,
                 octets(size), block->length);
    else if (log > list->location.log_modulus ||
             modulo(block_address(block), log) >= modulus_of(LOG_DOUBLEWORD))
        complain(in, INGEST_ERROR, "%s is already placed, and is not aligned as this deck needs",
                 block->name);
}

static bool names_block(const struct definition *definition)
{
    return definition->block->name == definition->name && definition->block->kind != BLOCK_KEY;
}

static void take_string(struct ingestion *in, struct block *block, const struct section *section)
{
    if (section->contents.count)
        block->string = image_copy(in->job, &section->contents);
    const struct value *odd = map_find_pointer(&in->odd_origins, section);
    if (odd && in->binder->as_ibm && block->list->count == 1)
        block->list->location.address = odd->number;
    block->textless =
        section->size && !section->contents.count && !in->table->module->segments.count;
    block->section = section;
    block->source = in->table;
    map_set_pointer(&in->table->blocks, section, block);
}

// The manual takes a block without a string for a common, and merges the section with it.
static void merge_section(struct ingestion *in, const struct section *section, struct block *block)
{
    bool common = get_flag(in->job, section->attributes, KEY_common);
    bool settled = block->kind != BLOCK_COMMON && (in->binder->as_ibm || !is_open(in, block));
    if (block->string.count || settled) {
        map_set_pointer(&in->table->twins, section, block);
        block->repeated = true;
        if (common)
            widen(in, block, section->size, section->alignment);
        else
            complain(in, INGEST_DUPLICATE, "a second control section %s is ignored", block->name);
        return;
    }
    if (!is_open(in, block)) {
        complain(in, INGEST_ERROR, "the common %s is already loadable, and cannot be given text",
                 block->name);
        return;
    }
    widen(in, block, section->size, section->alignment);
    take_string(in, block, section);
    if (block->kind == BLOCK_COMMON && !common) {
        block->kind = BLOCK_SECTION;
        APPEND(in->job, in->binder->sections, block);
    }
}

// XL C gives these names to the sections of every file that does not name its own.
static bool is_compilers_name(const char *name)
{
    return !strncmp(name, "@STATIC", strlen("@STATIC")) || !strncmp(name, "@@", 2);
}

static void ingest_section(struct ingestion *in, const struct section *section)
{
    const struct symbol *naming = map_find_pointer(&in->naming_symbols, section);
    const struct definition *rival = naming ? find_definition(in->binder, naming->name) : NULL;
    if (rival && is_compilers_name(naming->name)) {
        rival = NULL;
        naming = NULL;
    }
    if (rival && names_block(rival)) {
        merge_section(in, section, rival->block);
        return;
    }
    if (rival && in->binder->as_ibm) {
        complain(in, INGEST_DUPLICATE,
                 "%s is already a label in %s, so its control section is ignored", rival->name,
                 block_title(rival->block));
        return;
    }
    if (rival)
        complain(in, INGEST_DUPLICATE, "%s is already defined in %s, so its section has no name",
                 rival->name, block_title(rival->block));
    bool common = get_flag(in->job, section->attributes, KEY_common);
    struct block *block = add_block(in, common ? BLOCK_COMMON : BLOCK_SECTION,
                                    rival ? NULL : naming, section->size, section->alignment);
    take_string(in, block, section);
}

static void ingest_common(struct ingestion *in, const struct symbol *symbol)
{
    const struct definition *rival = find_definition(in->binder, symbol->name);
    if (!rival)
        add_block(in, BLOCK_COMMON, symbol, symbol->size, symbol->alignment);
    else if (names_block(rival))
        widen(in, rival->block, symbol->size, symbol->alignment);
    else if (rival->offset + octets(symbol->size) > rival->block->length)
        complain(in, INGEST_ERROR, "the common %s is a label in %s, which is too short for it",
                 symbol->name, block_title(rival->block));
}

static void ingest_dummy(struct ingestion *in, const struct symbol *symbol)
{
    struct binder *binder = in->binder;
    struct dummy_section *dummy = map_find_text(&binder->dummies_by_name, symbol->name);
    if (!dummy) {
        dummy = NEW(in->job, struct dummy_section);
        *dummy = (struct dummy_section){symbol->name, 0, 1, -1};
        APPEND(in->job, binder->dummies, dummy);
        map_set_text(&binder->dummies_by_name, dummy->name, dummy);
    }
    int64_t length = octets(symbol->size), alignment = octets(symbol->alignment);
    if (length <= dummy->length && alignment <= dummy->alignment)
        return;
    if (dummy->offset >= 0) {
        complain(in, INGEST_ERROR, "the dummy section %s is frozen, and this deck would change it",
                 dummy->name);
        return;
    }
    dummy->length = length > dummy->length ? length : dummy->length;
    dummy->alignment = alignment > dummy->alignment ? alignment : dummy->alignment;
}

// The labels of an ignored section go with it.
static void ingest_label(struct ingestion *in, const struct symbol *symbol)
{
    struct block *block = map_find_pointer(&in->table->blocks, symbol->section);
    if (!block || symbol->binding == BINDING_LOCAL ||
        map_find_pointer(&in->naming_symbols, symbol->section) == symbol)
        return;
    const struct definition *rival = find_definition(in->binder, symbol->name);
    if (rival)
        complain(in, INGEST_DUPLICATE, "%s is already defined in %s; the one in %s is ignored",
                 symbol->name, block_title(rival->block), block_title(block));
    else
        define_symbol(in->binder, block, symbol->name, symbol->offset / OCTET)->symbol = symbol;
}

static void ingest_symbol(struct ingestion *in, const struct symbol *symbol)
{
    if (symbol->place == PLACE_COMMON)
        ingest_common(in, symbol);
    else if (symbol->place == PLACE_DUMMY)
        ingest_dummy(in, symbol);
    else if (symbol->place != PLACE_UNDEFINED && symbol->place != PLACE_SECTION)
        complain(in, INGEST_ERROR, "the symbol %s lies in no block", symbol->name);
}

static void add_use(struct ingestion *in, struct block *block, struct use use)
{
    struct use *added = NEW(in->job, struct use);
    *added = use;
    APPEND(in->job, block->uses, added);
}

// Returns false if the binder has no such use. `offset` is what the source leaves to the field.
static bool find_source(const struct ingestion *in, const struct relocation *relocation,
                        struct use *use, int64_t *offset)
{
    const struct symbol *symbol = relocation->symbol;
    if (relocation->kind == RELOCATION_DUMMY_LENGTH) {
        use->source = SOURCE_DUMMY_LENGTH;
        return true;
    }
    if (relocation->kind == RELOCATION_DUMMY_OFFSET) {
        use->source = SOURCE_DUMMY;
        return symbol && symbol->place == PLACE_DUMMY;
    }
    if (relocation->kind != RELOCATION_ADDRESS && relocation->kind != RELOCATION_CALL)
        return false;
    if (symbol && (symbol->binding != BINDING_LOCAL || !symbol->section))
        return symbol->place != PLACE_DUMMY;
    const struct section *section = symbol ? symbol->section : relocation->target;
    use->source = SOURCE_BOUND;
    use->block = map_find_pointer(&in->table->blocks, section);
    if (!use->block)
        use->block = map_find_pointer(&in->table->twins, section);
    *offset = symbol ? symbol->offset / OCTET : 0;
    const struct symbol *naming =
        use->block ? NULL : map_find_pointer(&in->naming_symbols, section);
    if (naming) { // a label has taken the section's name
        use->source = SOURCE_SYMBOL;
        use->name = naming->name;
    }
    return use->block || naming;
}

static void ingest_relocation(struct ingestion *in, const struct relocation *relocation)
{
    const struct symbol *symbol = relocation->symbol;
    if (symbol)
        map_set_pointer(&in->used, symbol, in);
    struct block *block = map_find_pointer(&in->table->blocks, relocation->section);
    if (!block)
        return;
    struct use use = {
        .name = symbol ? symbol->name : NULL,
        .last_bit = relocation->offset + relocation->width - 1,
        .width = relocation->width,
        .subtract = relocation->subtract,
        .required = !symbol || symbol->place != PLACE_UNDEFINED || symbol->binding != BINDING_WEAK,
    };
    // Later assemblers have constants of seven and eight octets, which Gnosis never met.
    bool fits = use.width <= WIDEST_USE || (use.width <= DOUBLEWORD_BITS && use.width % OCTET == 0);
    int64_t offset = 0;
    if (!fits || !find_source(in, relocation, &use, &offset)) {
        bool immediate = get_flag(in->job, relocation->attributes, KEY_relative_immediate);
        complain(in, INGEST_ERROR,
                 "the binder cannot apply the %u-bit %s relocation at %s+0x%" PRIX64, use.width,
                 immediate ? "relative-immediate" : relocation_kind_names[relocation->kind],
                 relocation->section->name, relocation->offset / OCTET);
        return;
    }
    // A load module's fields hold what they were linked with, and only A constants add to that.
    const struct module *module = in->table->module;
    int64_t stale =
        module->segments.count && relocation->kind != RELOCATION_ADDRESS ? relocation->addend : 0;
    use.fallback = (symbol && symbol->place == PLACE_UNDEFINED ? stale : 0) +
                   get_number(in->job, relocation->attributes, KEY_ignored_addend, 0);
    use.relocation = relocation;
    add_use(in, block, use);
    add_to_field(in->job, block, &use,
                 (use.subtract ? -offset : offset) - relocation_base(module, relocation) - stale);
}

// A reference that no constant uses still requires its symbol.
static void ingest_bare_reference(struct ingestion *in, const struct symbol *symbol)
{
    const struct module *module = in->table->module;
    const struct section *section = module->sections.count ? module->sections.items[0] : NULL;
    if (symbol->unit && symbol->unit->ranges.count)
        section = symbol->unit->ranges.items[0]->section;
    struct block *block = map_find_pointer(&in->table->blocks, section);
    if (block)
        add_use(in, block,
                (struct use){.name = symbol->name, .required = symbol->binding != BINDING_WEAK});
}

typedef LIST(const struct symbol *) symbol_array;

// A section that no symbol names goes by its own name if it can, as it would in a deck.
static void index_symbols(struct ingestion *in, const struct module *module)
{
    struct map names = {.job = in->job};
    in->naming_symbols = naming_symbols(module);
    in->labels.job = in->job;
    EACH (symbol, module->symbols) {
        map_set_text(&names, symbol->name, symbol);
        symbol_array *labels = map_find_pointer(&in->labels, symbol->section);
        if (!labels)
            map_set_pointer(&in->labels, symbol->section, labels = NEW(in->job, symbol_array));
        APPEND(in->job, *labels, symbol);
    }
    EACH (section, module->sections) {
        if (map_find_pointer(&in->naming_symbols, section) || !is_assembler_name(section->name) ||
            map_find_text(&names, section->name) || module->segments.count)
            continue;
        struct symbol *symbol = NEW(in->job, struct symbol);
        *symbol = (struct symbol){section->name, SYMBOL_MODULE, .section = section};
        map_set_pointer(&in->naming_symbols, section, symbol);
    }
}

static void ingest_module(struct ingestion *in, const struct module *module)
{
    index_symbols(in, module);
    in->odd_origins = odd_origins(module);
    section_array sections = sections_by_text(module);
    EACH (section, sections) {
        // The tables by which an overlay loads its segments have no use in a flat program.
        if (get_value(module->attributes, KEY_overlay_segments) && section->kind == SECTION_DATA &&
            !map_find_pointer(&in->naming_symbols, section))
            continue;
        ingest_section(in, section);
        const symbol_array *labels = map_find_pointer(&in->labels, section);
        if (labels)
            EACH (label, *labels)
                ingest_label(in, label);
    }
    EACH (symbol, module->symbols)
        ingest_symbol(in, symbol);
    EACH (relocation, module->relocations)
        ingest_relocation(in, relocation);
    EACH (symbol, module->symbols)
        if (symbol->place == PLACE_UNDEFINED && !map_find_pointer(&in->used, symbol))
            ingest_bare_reference(in, symbol);
}

static void read_module(void *context)
{
    struct ingestion *in = context;
    const struct module *module = in->producer->read(in->producer->context);
    if (!module->machine->bindable)
        fail(in->job, "is for the machine %s, and the binder takes only S/370 objects",
             module->machine->name);
    if (module->segments.count && !module->format)
        fail(in->job,
             "is already linked, and has no relocations; 'link -O load-module' keeps them");
    EACH (symbol, module->symbols)
        if (!symbol->name)
            fail(in->job, "symbols[%zu] has no name, which the binder needs", symbol_index);
    in->table->module = module;
}

static bool has_table(const struct binder *binder, const char *name)
{
    while (binder && !map_find_text(&binder->table_names, name))
        binder = binder->parent;
    return binder != NULL;
}

int ingest_deck(struct binder *binder, const char *table_name, const struct deck_producer *producer)
{
    struct job *job = binder->job;
    require_variable(binder);
    if (table_name && strlen(table_name) > TABLE_NAME_LIMIT)
        fail(job, "the name of a symbol table has at most %d characters", TABLE_NAME_LIMIT);
    struct map empty = {.job = job};
    struct symbol_table *table = NEW(job, struct symbol_table);
    *table = (struct symbol_table){table_name, producer->file, .blocks = empty, .twins = empty};
    struct ingestion in = {job, binder, producer, table, .used = empty};
    if (table_name && has_table(binder, table_name)) {
        complain(&in, INGEST_TABLE_NAME_TAKEN, "there is already a symbol table %s", table_name);
        return INGEST_TABLE_NAME_TAKEN;
    }
    if (producer->open && !attempt(job, producer->open, producer->context))
        return INGEST_CANNOT_OPEN;
    if (producer->transmit && !attempt(job, producer->transmit, producer->context))
        return INGEST_CANNOT_READ;
    binder->new_blocks = (block_array){0};
    if (!attempt(job, read_module, &in))
        return INGEST_MALFORMED;
    APPEND(job, binder->tables, table);
    if (table_name)
        map_set_text(&binder->table_names, table_name, table);
    ingest_module(&in, table->module);
    return in.severity;
}
