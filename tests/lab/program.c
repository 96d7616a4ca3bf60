// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/util.h"
#include "lab/program.h"
#include "lab/support.h"
#include "remove_folder.h"

static char *folder;
static char *paths[32];
static size_t path_count;

char *program_built(const char *name)
{
	char *self = must(realpath("/proc/self/exe", NULL));
	char *path = format("%s/%s", dirname(self), name);
	const char *build = getenv("BUILD");

	free(self);
	if (!access(path, X_OK))
		return path;
	free(path);
	return format("%s/%s", build ? build : "build", name);
}

const char *program_dov(void)
{
	static char *path;

	if (!path)
		path = program_built("dov");
	return path;
}

static double seconds(struct timeval time)
{
	return (double)time.tv_sec + (double)time.tv_usec * 1e-6;
}

struct usage program_run(const char *const argv[], const char *in, const char *out)
{
	posix_spawn_file_actions_t files;
	struct rusage used;
	int status;
	pid_t child;

	posix_spawn_file_actions_init(&files);
	posix_spawn_file_actions_addopen(&files, STDIN_FILENO, in ? in : "/dev/null", O_RDONLY, 0);
	posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, out ? out : "/dev/null",
					 O_WRONLY | O_CREAT | O_TRUNC, 0600);
	posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
	errno = posix_spawnp(&child, argv[0], &files, NULL, (char *const *)argv, environ);
	posix_spawn_file_actions_destroy(&files);
	if (errno || wait4(child, &status, 0, &used) < 0)
		err(1, "%s", argv[0]);
	return (struct usage){
		.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
		.cpu_seconds = seconds(used.ru_utime) + seconds(used.ru_stime),
	};
}

struct child {
	char *name;
	pid_t id;
	int socket; /* to its standard input and output; unlike a pipe, it need raise no SIGPIPE */
};

struct child *child_start(const char *const argv[])
{
	struct child *child = must(malloc(sizeof(*child)));
	posix_spawn_file_actions_t files;
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
		err(1, "socketpair");
	posix_spawn_file_actions_init(&files);
	posix_spawn_file_actions_adddup2(&files, ends[1], STDIN_FILENO);
	posix_spawn_file_actions_adddup2(&files, ends[1], STDOUT_FILENO);
	errno = posix_spawn(&child->id, argv[0], &files, NULL, (char *const *)argv, environ);
	if (errno)
		err(1, "%s", argv[0]);
	posix_spawn_file_actions_destroy(&files);
	close(ends[1]);
	child->socket = ends[0];
	child->name = must(strdup(argv[0]));
	return child;
}

void child_write(struct child *child, const void *bytes, size_t size)
{
	if (send(child->socket, bytes, size, MSG_NOSIGNAL) != (ssize_t)size)
		errx(1, "%s takes no more input", child->name);
}

void child_read(struct child *child, void *bytes, size_t size)
{
	if (recv(child->socket, bytes, size, MSG_WAITALL) != (ssize_t)size)
		errx(1, "%s gives no more output", child->name);
}

void child_stop(struct child *child)
{
	close(child->socket);
	waitpid(child->id, NULL, 0);
	free(child->name);
	free(child);
}

static void remove_scratch(void)
{
	remove_folder(folder);
}

const char *scratch(const char *name)
{
	if (!folder) {
		const char *parent = getenv("TMPDIR");

		folder = format("%s/dov-lab-XXXXXX", parent ? parent : "/tmp");
		if (!mkdtemp(folder) || atexit(remove_scratch))
			err(1, "%s", folder);
	}
	for (size_t i = 0; i < path_count; i++)
		if (!strcmp(paths[i] + strlen(folder) + 1, name))
			return paths[i];
	if (path_count == ARRAY_SIZE(paths))
		errx(1, "too many scratch files");
	paths[path_count] = format("%s/%s", folder, name);
	return paths[path_count++];
}

void file_write(const char *path, const void *bytes, size_t size)
{
	FILE *file = fopen(path, "wb");

	if (!file || fwrite(bytes, 1, size, file) != size || fclose(file))
		err(1, "%s", path);
}

size_t file_read(const char *path, void *bytes, size_t size)
{
	FILE *file = fopen(path, "rb");

	if (!file && errno == ENOENT)
		return 0;
	if (!file)
		err(1, "%s", path);
	size = fread(bytes, 1, size, file);
	fclose(file);
	return size;
}
