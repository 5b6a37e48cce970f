#include "formats/mesa/dates.h"

#include <time.h>

const char *mesa_date(struct job *job, uint32_t seconds)
{
    static const int64_t seconds_before_1970 = INT64_C(2177452800);
    time_t since = (int64_t)seconds - seconds_before_1970;
    struct tm parts;
    char text[sizeof "1970-01-01T00:00:00Z"];
    if (since <= 0 || !gmtime_r(&since, &parts))
        return NULL;
    return copy_text(job, text, strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", &parts));
}
