#include "app/worker/job.h"

#include <QScopeGuard>
#include <QSignalSpy>
#include <atomic>
#include <stdexcept>
#include <vector>

#include <gtest/gtest.h>

#include "tests/gui_support/window.h"

namespace slamscope {
namespace {

/// Work that only ends by being cancelled.
struct EndlessWork {
  std::atomic<bool> started = false;
  std::atomic<bool> unwound = false;

  void start_on(Job& job) {
    job.start(
        [this](const Progress& progress) -> int {
          const auto mark = qScopeGuard([this] { unwound = true; });
          started = true;
          while (true) {
            progress.report(0.5);
            std::this_thread::yield();
          }
        },
        [](int) { ADD_FAILURE() << "cancelled work was delivered"; });
    test::wait_until([this] { return started.load(); });
  }
};

TEST(Job, ComputesOnItsOwnThreadAndDeliversOnTheCallers) {
  Job job;
  std::thread::id computed_on;
  std::thread::id delivered_on;
  job.start([](const Progress&) { return std::this_thread::get_id(); },
            [&](std::thread::id id) {
              computed_on = id;
              delivered_on = std::this_thread::get_id();
            });
  test::wait_until([&] { return !job.busy(); });
  EXPECT_NE(computed_on, std::this_thread::get_id());
  EXPECT_EQ(delivered_on, std::this_thread::get_id());
}

TEST(Job, OnlyTheNewestIsDelivered) {
  EndlessWork endless;
  Job job;
  endless.start_on(job);
  std::vector<int> delivered;
  for (int i = 0; i < 200; ++i) {
    job.start([i](const Progress&) { return i; }, [&](int value) { delivered.push_back(value); });
  }
  test::wait_until([&] { return !job.busy(); });
  EXPECT_EQ(delivered, std::vector{199});
  EXPECT_TRUE(endless.unwound);
}

TEST(Job, ReportsProgressAndStopsWhenCancelled) {
  EndlessWork endless;
  Job job;
  QSignalSpy progressed(&job, &Job::progressed);
  endless.start_on(job);
  test::wait_until([&] { return !progressed.isEmpty(); });
  EXPECT_EQ(progressed.front().front().toDouble(), 0.5);
  job.cancel();
  EXPECT_FALSE(job.busy());
  test::wait_until([&] { return endless.unwound.load(); });
}

TEST(Job, DestroyingItStopsItsWork) {
  EndlessWork endless;
  {
    Job job;
    endless.start_on(job);
  }
  EXPECT_TRUE(endless.unwound);
}

TEST(Job, AnExceptionArrivesInWordsAndAsItself) {
  Job job;
  std::exception_ptr carried;
  QObject::connect(&job, &Job::failed, &job,
                   [&](const QString&, const std::exception_ptr& error) { carried = error; });
  QSignalSpy failed(&job, &Job::failed);
  job.start([](const Progress&) -> int { throw std::out_of_range("no such wall"); }, [](int) {});
  test::wait_until([&] { return !job.busy(); });
  ASSERT_EQ(failed.size(), 1);
  EXPECT_EQ(failed.front().front().toString(), "no such wall");
  EXPECT_THROW(std::rethrow_exception(carried), std::out_of_range);
}

}  // namespace
}  // namespace slamscope
