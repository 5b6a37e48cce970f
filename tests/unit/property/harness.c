#include "convert/store/output.h"
#include "convert/store/rebuild.h"
#include "ir/check.h"
#include "ir/edit/strip.h"
#include "ir/support/buffer.h"
#include "tests/unit/property/property.h"
#include "tests/unit/test.h"

#include <stdio.h>
#include <string.h>

enum { DIFFERENCES_SHOWN = 4 };

// SplitMix64.
uint64_t random_bits(struct random *random, unsigned width)
{
    uint64_t bits = random->state += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return (bits ^ bits >> 31) & low_bits(width);
}

int64_t random_between(struct random *random, int64_t least, int64_t most)
{
    return least + (int64_t)(random_bits(random, 63) % ((uint64_t)most - least + 1));
}

bool random_chance(struct random *random, int percent)
{
    return random_between(random, 1, 100) <= percent;
}

const char *random_name(struct random *random, const char *alphabet, int longest)
{
    int64_t length = random_between(random, 1, longest);
    char *name = allocate(random->job, length + 1, 1);
    for (int64_t i = 0; i < length; i++)
        name[i] = alphabet[random_between(random, 0, (int64_t)strlen(alphabet) - 1)];
    return name;
}

struct image random_image(struct random *random, unsigned unit_bits, size_t count)
{
    struct image image = image_new(random->job, unit_bits, count);
    for (int64_t at = 0; at < image_bits(&image); at += unit_bits)
        image_put(random->job, &image, at, unit_bits, random_bits(random, unit_bits));
    return image;
}

static void require_none(struct job *job, difference_list differences)
{
    struct buffer text = {.job = job};
    for (size_t i = 0; i < differences.count && i < DIFFERENCES_SHOWN; i++)
        buffer_printf(&text, "\n    %s",
                      difference_text(job, differences.items[i], "the model", "the copy"));
    if (differences.count)
        fail(job, "%zu differences:%s", differences.count, buffer_text(&text));
}

static struct input write_and_read(const struct module *module, const char *name)
{
    struct input input = {.format = output_format(module, name)};
    input.object = input.format->write(module, &(struct write_options){0});
    if (detect_format(input.object) != input.format && input.format->detect(input.object))
        fail(module->job, "the output is taken for another format");
    input.module = read_back(module->job, input.format, input.object, NULL);
    return input;
}

static struct input require_same_meaning(const struct module *module, const char *name)
{
    struct job *job = module->job;
    job->subject = name;
    struct input copy = write_and_read(module, name);
    require_none(job, compare_modules(job, module, copy.module, COMPARE_MEANING));
    return copy;
}

static void require_identical(struct job *job, const char *subject, struct bytes a, struct bytes b)
{
    job->subject = subject;
    if (a.size != b.size || memcmp(a.data, b.data, a.size) != 0)
        fail(job, "the bytes differ");
}

static void check_neutral(const struct module *module)
{
    struct input json = require_same_meaning(module, "json");
    require_identical(module->job, "JSON twice", json.object,
                      write_and_read(json.module, "json").object);
    require_same_meaning(module, "elf");
}

static void check_native(const struct module *module, const char *name)
{
    struct job *job = module->job;
    job->subject = name;
    struct input native = write_and_read(module, name);
    require_none(job, lost_facts(module, native.module));
    job->warning_count = 0;
    apply_machine_keys(native.module, true);
    if (job->warning_count)
        fail(job, "%s", job->warnings[0]);

    job->subject = "round trip";
    struct round_trip trip = round_trip(&native, NULL);
    if (trip.difference || (trip.residue_bits && !module->residue.count))
        fail(job, "%s", trip.difference ? trip.difference : "there is residue");
    check_neutral(native.module);
    struct module *from_json = write_and_read(native.module, "json").module;
    require_identical(job, "by way of JSON", native.object, write_and_read(from_json, name).object);

    job->subject = "without origins";
    strip_origins(from_json);
    const struct module *afresh = write_and_read(from_json, name).module;
    require_none(job, compare_modules(job, native.module, afresh, COMPARE_MEANING));
}

struct trial {
    struct random random;
    generator *generate;
    const char *format;
    bool shown;
};

static void run_trial(void *context)
{
    struct trial *trial = context;
    const struct module *module = trial->generate(&trial->random);
    trial->random.job->subject = "the generated model";
    check_module(module);
    if (trial->shown) {
        struct bytes json = write_json(module, NULL);
        fwrite(json.data, 1, json.size, stdout);
    }
    if (trial->format)
        check_native(module, trial->format);
    else
        check_neutral(module);
}

static long setting(const char *name, long fallback)
{
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : fallback;
}

void check_property(struct job *job, generator *generate, const char *format, int seeds)
{
    long only = setting("PROPERTY_SEED", 0), last = only ? only : setting("PROPERTY_RUNS", seeds);
    for (long seed = only ? only : 1; seed <= last; seed++) {
        struct trial trial = {{job_new("property"), seed}, generate, format, only != 0};
        bool held = attempt(trial.random.job, run_trial, &trial);
        const char *failure =
            held ? NULL : format_text(job, "PROPERTY_SEED=%ld: %s", seed, trial.random.job->error);
        job_free(trial.random.job);
        ASSERT_TEXT(failure, NULL);
        if (failure)
            return;
    }
}
