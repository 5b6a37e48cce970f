#include "ir/support/program.h"

#include "ir/support/buffer.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static void close_stream(void *stream)
{
    fclose(stream);
}

static FILE *scratch_file(struct job *job, struct bytes contents)
{
    FILE *file = tmpfile();
    if (file)
        job_defer(job, close_stream, file);
    if (!file || (contents.size && !fwrite(contents.data, contents.size, 1, file)) ||
        fseek(file, 0, SEEK_SET) != 0)
        fail(job, "cannot write a temporary file: %s", strerror(errno));
    return file;
}

char *program_output(struct job *job, const char *const *words, struct bytes input)
{
    FILE *in = scratch_file(job, input), *out = scratch_file(job, (struct bytes){0});
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(in), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(out), STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child;
    int status, error = posix_spawnp(&child, words[0], &actions, NULL, (char **)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error || waitpid(child, &status, 0) < 0 || status != 0)
        return NULL;

    off_t size = lseek(fileno(out), 0, SEEK_END);
    char *text = allocate(job, size < 0 ? 1 : size + 1, 1);
    if (size < 0 || pread(fileno(out), text, size, 0) != size)
        fail(job, "cannot read the output of %s: %s", words[0], strerror(errno));
    return text;
}
