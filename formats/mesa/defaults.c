// The default fields of a symbol segment's header and of its body records, and the hash of a name.
// defaults.h says how defaults are used.
#include "formats/mesa/defaults.h"

#include <zlib.h>

bool mob_has_symbols(const struct unit *unit)
{
    return unit->scope->variables.count || unit->scope->scopes.count || unit->types.count;
}

int64_t mob_entry_count(const struct mob_space *symbols)
{
    int64_t count = 0;
    if (symbols)
        EACH (body, symbols->tables[MOB_BODIES])
            count += mob_is_callable(body) && !((struct mob_body *)body)->is_inline.number;
    return count;
}

const struct scope *mob_frame_owner(const struct scope *scope)
{
    while (scope->parent && scope->kind != SCOPE_PROCEDURE)
        scope = scope->parent;
    return scope;
}

int64_t mob_level(const struct scope *scope, int64_t outer)
{
    if (scope->kind == SCOPE_UNIT)
        return MOB_LEVEL_GLOBAL;
    return scope->kind == SCOPE_PROCEDURE || outer < MOB_LEVEL_LOCAL ? outer + 1 : outer;
}

void mob_usual_body(struct mob_body *usual, const struct scope *scope, int64_t level)
{
    usual->level.number = level;
    if (scope->kind == SCOPE_PROCEDURE)
        usual->purpose.number = level > MOB_LEVEL_LOCAL ? MOB_BODY_INNER : MOB_BODY_OUTER;
    // In a BCD, a block's code counts from the first instruction of its procedure.
    const struct scope *owner = mob_frame_owner(scope);
    if (scope->code.section &&
        (mob_is(usual, &mob_procedure_layout) || mob_is(usual, &mob_block_layout)))
        usual->code_bytes.number = scope->code.size / MOB_BYTE;
    if (scope->code.section && mob_is(usual, &mob_block_layout))
        ((struct mob_block *)usual)->code_offset.number =
            (scope->code.offset - owner->code.offset) / MOB_BYTE - 1;
    if (mob_is_callable(usual))
        usual->kind.number = level > MOB_LEVEL_LOCAL;
}

uint32_t mob_name_check(uint32_t check, struct bytes name)
{
    return (name.size ? crc32(check, name.data, name.size) : check) + 1;
}

unsigned mob_hash(struct bytes name)
{
    enum { WITHOUT_CASE = 0xDF };
    if (!name.size)
        return 0;
    unsigned first = name.data[0] & WITHOUT_CASE, last = name.data[name.size - 1] & WITHOUT_CASE;
    return ((127 * first + last) ^ (15 * name.size)) % MOB_HASH_BUCKETS;
}

void mob_usual_header(struct mob_header *usual, const mob_records *tables)
{
    usual->configuration_count.number = tables[MOB_CONFIGURATIONS].count;
    usual->module_count.number = tables[MOB_MODULES].count;
    usual->import_count.number = tables[MOB_IMPORTS].count;
    usual->export_count.number = tables[MOB_EXPORTS].count;
    usual->first_dummy.number = tables[MOB_MODULES].count + 1;
    usual->dummy_count.number = tables[MOB_IMPORTS].count;
    usual->type_exported.number = tables[MOB_TYPES].count != 0;
    usual->repackaged.number = tables[MOB_SPACES].count || tables[MOB_FRAME_PACKS].count;
}

void mob_usual_segment_header(struct mob_segment_header *usual, const struct mob_header *file)
{
    usual->version = file->version;
    usual->creator = file->creator;
    usual->source_version = file->source_version;
    usual->definitions = file->definitions;
}
