#include "convert/ask/summary.h"

#include "convert/bag/catalogue.h"
#include "convert/bag/tags.h"
#include "ir/support/text.h"

#include <string.h>

enum { LABEL_WIDTH = 12, DAY_DIGITS = 10 };

struct count {
    const char *what;
    size_t count;
};

struct tally {
    struct map by_what;
    LIST(struct count *) counts;
};

struct summary {
    struct job *job;
    struct tally outcomes, formats, translators;
    const char *earliest, *latest;
    LIST(const char *) damage;
    size_t lines;
    bool outdated, flawed;
    const char *label; // of the next row
};

static void count(struct job *job, struct tally *tally, const char *what)
{
    tally->by_what.job = job;
    struct count *found = map_find_text(&tally->by_what, what);
    if (!found) {
        found = NEW(job, struct count);
        map_set_text(&tally->by_what, found->what = copy_text(job, what, strlen(what)), found);
        APPEND(job, tally->counts, found);
    }
    found->count++;
}

static void add_component(struct summary *s, struct job *job, const struct component *component)
{
    const char *translator = component->translator, *version = component->version,
               *date = component->date;
    if (translator || version)
        count(s->job, &s->translators,
              format_text(job, "%s%s%s", translator ? translator : "",
                          translator && version ? ", " : "", version ? version : ""));
    if (date && (!s->earliest || strncmp(date, s->earliest, DAY_DIGITS) < 0))
        s->earliest = format_text(s->job, "%.*s", DAY_DIGITS, date);
    if (date && (!s->latest || strncmp(date, s->latest, DAY_DIGITS) > 0))
        s->latest = format_text(s->job, "%.*s", DAY_DIGITS, date);
}

struct line_call {
    struct job *job;
    struct summary *s;
    const char *line;
};

static void add_entry(void *context)
{
    const struct line_call *call = context;
    struct summary *s = call->s;
    const struct entry *entry = parse_entry(call->job, call->line, true);
    if (!entry)
        fail(call->job, "the line is not sound");
    s->lines++;
    s->outdated |= entry->outdated;
    count(s->job, &s->outcomes, outcome_names[entry->outcome]);
    if (entry->format)
        count(s->job, &s->formats, entry->format);
    EACH (component, entry->components)
        add_component(s, call->job, component);
    if (entry->outcome > OUTCOME_KEPT && entry->outcome != OUTCOME_SKIPPED)
        APPEND(s->job, s->damage,
               format_text(s->job, "%s: %s", entry->source, entry->reason ? entry->reason : ""));
}

static void take_line(void *context, char *line)
{
    struct line_call call = {job_new(NULL), context, line};
    call.s->flawed |= !attempt(call.job, add_entry, &call);
    job_free(call.job);
}

static void print_row(void *context, char *text)
{
    struct summary *s = context;
    printf("  %-*s%s\n", LABEL_WIDTH, s->label, printable(s->job, text));
    s->label = "";
}

static int most_first(const void *left, const void *right)
{
    const struct count *a = *(void *const *)left, *b = *(void *const *)right;
    return a->count != b->count ? (a->count > b->count ? -1 : 1) : strcmp(a->what, b->what);
}

static void print_tally(struct summary *s, const char *label, struct tally *tally)
{
    s->label = label;
    SORT(tally->counts, most_first);
    EACH (one, tally->counts)
        print_row(s, format_text(s->job, "%6zu  %s", one->count, one->what));
}

void print_bag_summary(struct job *job, const char *bag)
{
    struct summary s = {job, .label = "bag-info"};
    if (!read_tag_file(job, bag, BAG_CATALOGUE, take_line, &s))
        fail(job, "cannot read its catalogue");
    printf("%s: BagIt bag, %zu file%s and members\n", printable(job, bag), s.lines,
           plural(s.lines));
    read_tag_file(job, bag, BAG_INFO, print_row, &s);
    print_tally(&s, "outcomes", &s.outcomes);
    print_tally(&s, "formats", &s.formats);
    print_tally(&s, "translators", &s.translators);
    s.label = "dates";
    if (s.earliest)
        print_row(&s, format_text(job, "translated from %s to %s", s.earliest, s.latest));
    s.label = "damaged";
    EACH (text, s.damage)
        print_row(&s, (char *)text);
    if (s.outdated)
        puts("  Release 0.1.0 recorded one translator and date for each object, and not its "
             "components'.");
    if (s.flawed || bag_has(job, bag, BAG_UNFINISHED))
        fail(job, "the bag is damaged or not finished; 'objlift verify' says more");
}
