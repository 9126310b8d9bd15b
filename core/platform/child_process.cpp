#include "core/platform/child_process.h"

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <system_error>

#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace slamscope {
namespace {

void set_limit(int resource, rlim_t value) {
  const rlimit limit{value, value};
  ::setrlimit(resource, &limit);
}

rlim_t mapped_bytes() {
  rlim_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  return pages * ::sysconf(_SC_PAGESIZE);
}

void send_bytes(int pipe, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(pipe, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) ::_exit(1);
    if (count > 0) bytes.remove_prefix(count);
  }
}

/// Sends the result's length, then the result.
[[noreturn]] void be_child(const std::function<std::string()>& work, int pipe, rlim_t mapped,
                           ChildBudget budget) {
  for (const int fault : {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL}) std::signal(fault, SIG_DFL);
  ::dup2(::open("/dev/null", O_WRONLY), STDERR_FILENO);
  set_limit(RLIMIT_CORE, 0);
  set_limit(RLIMIT_CPU, budget.seconds);
  if (mapped > 0) set_limit(RLIMIT_AS, mapped + budget.memory);
  try {
    const std::string result = work();
    const std::size_t size = result.size();
    send_bytes(pipe, {reinterpret_cast<const char*>(&size), sizeof size});
    send_bytes(pipe, result);
  } catch (...) {
    ::_exit(1);
  }
  ::_exit(0);
}

/// Ends the child and closes its pipe, however the parent leaves.
struct ChildGuard {
  pid_t id = -1;
  int pipe = -1;

  ~ChildGuard() {
    ::close(pipe);
    if (id <= 0) return;
    ::kill(id, SIGKILL);
    while (::waitpid(id, nullptr, 0) < 0 && errno == EINTR) continue;
  }
};

bool receive_bytes(int pipe, char* bytes, std::size_t size, const Progress& progress) {
  for (std::size_t done = 0; done < size;) {
    progress.report(0.5);
    if (pollfd wanted{pipe, POLLIN, 0}; ::poll(&wanted, 1, 50) <= 0) continue;
    const ssize_t count = ::read(pipe, bytes + done, size - done);
    if (count == 0 || (count < 0 && errno != EINTR)) return false;
    if (count > 0) done += count;
  }
  return true;
}

}  // namespace

std::optional<std::string> run_in_child(const std::function<std::string()>& work, ChildBudget budget,
                                        const Progress& progress) {
  const rlim_t mapped = mapped_bytes();
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
  const ChildGuard child{::fork(), ends[0]};
  const int fork_error = errno;
  if (child.id == 0) {
    ::close(ends[0]);
    be_child(work, ends[1], mapped, budget);
  }
  ::close(ends[1]);
  if (child.id < 0) throw std::system_error(fork_error, std::generic_category(), "fork");

  std::size_t size = 0;
  if (!receive_bytes(child.pipe, reinterpret_cast<char*>(&size), sizeof size, progress) ||
      size > budget.memory) {
    return std::nullopt;
  }
  std::string result(size, '\0');
  if (!receive_bytes(child.pipe, result.data(), size, progress)) return std::nullopt;
  return result;
}

}  // namespace slamscope
