#include "core/platform/temporary_files.h"

#include <array>
#include <csignal>
#include <cstdlib>
#include <set>
#include <thread>

#include <fcntl.h>
#include <unistd.h>

#include "core/platform/input_error.h"

namespace slamscope {
namespace {

struct TemporaryPaths {
  std::recursive_mutex mutex;
  std::set<const TemporaryPath*> all;
};

/// Never destroyed, as a signal may come while the program exits.
TemporaryPaths& temporary_paths() {
  static auto* const paths = new TemporaryPaths;
  return *paths;
}

std::array<int, 2> signal_pipe{};
pid_t signal_watcher = 0;

/// A handler may do next to nothing, so it hands the signal to a thread. A forked child has no such thread.
void pass_signal_on(int signal) {
  const int saved = errno;
  if (::getpid() != signal_watcher || ::write(signal_pipe[1], &signal, sizeof signal) < 0)
    ::_exit(128 + signal);
  errno = saved;
}

void clean_up_at_signal() {
  int signal = 0;
  while (::read(signal_pipe[0], &signal, sizeof signal) < 0) {
    if (errno != EINTR) return;
  }
  const auto held = hold_off_signals();
  for (const TemporaryPath* const temporary : temporary_paths().all) {
    constexpr int most_tries = 100;  // another thread may still be adding files
    std::error_code error;
    for (int tries = 0; tries == 0 || (error && tries < most_tries); ++tries)
      std::filesystem::remove_all(temporary->path(), error);
  }
  std::signal(signal, SIG_DFL);
  std::raise(signal);
  ::_exit(128 + signal);  // the first process of a container outlives its own signal
}

std::filesystem::path make_temporary_folder() {
  std::error_code error;
  std::string pattern =
      std::filesystem::weakly_canonical(std::filesystem::temp_directory_path(error), error) /
      "slamscope-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr)
    throw InputError("cannot make a temporary folder: " + std::generic_category().message(errno));
  return pattern;
}

}  // namespace

std::unique_lock<std::recursive_mutex> hold_off_signals() {
  return std::unique_lock(temporary_paths().mutex);
}

TemporaryPath::TemporaryPath(std::filesystem::path path) : path_(std::move(path)) {
  const auto held = hold_off_signals();
  temporary_paths().all.insert(this);
}

TemporaryPath::~TemporaryPath() {
  const auto held = hold_off_signals();
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
  temporary_paths().all.erase(this);
}

TemporaryFolder::TemporaryFolder() : TemporaryFolder(hold_off_signals()) {}

TemporaryFolder::TemporaryFolder(std::unique_lock<std::recursive_mutex> /*held*/)
    : TemporaryPath(make_temporary_folder()) {}

void clean_up_on_signals() {
  if (signal_watcher == ::getpid() || ::pipe2(signal_pipe.data(), O_CLOEXEC) != 0) return;
  signal_watcher = ::getpid();
  std::thread(clean_up_at_signal).detach();
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(signal, pass_signal_on) == SIG_IGN) std::signal(signal, SIG_IGN);  // as under nohup
  }
}

}  // namespace slamscope
