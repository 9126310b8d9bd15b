#include "app/worker/job.h"

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <optional>
#include <string>

namespace slamscope {

namespace {

QString message_of_failure(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const std::bad_alloc&) {
    return "There is not enough memory for this.";
  } catch (const std::exception& error) {
    return QString::fromUtf8(error.what());
  }
}

}  // namespace

/// All that the two threads share.
struct Job::Mailbox {
  struct Outcome {
    Delivery delivery = nullptr;
    std::exception_ptr error = nullptr;
  };

  std::atomic<std::uint64_t> generation = 0;  ///< changes only under the mutex
  std::atomic<double> fraction = 0;
  std::mutex mutex;
  std::condition_variable wake;
  Work pending;
  Delivery interim;
  std::optional<Outcome> outcome;
  bool closing = false;

  void supersede(Work work) {
    const std::lock_guard lock(mutex);
    ++generation;
    pending = std::move(work);
    interim = nullptr;
    outcome.reset();
    fraction = 0;
    wake.notify_one();
  }

  Outcome perform(const Work& work, std::uint64_t mine) {
    const Progress progress([this, mine](double done) {
      if (generation != mine) return false;
      fraction = done;
      return true;
    });
    const Publish publish = [this, mine](Delivery delivery) {
      const std::lock_guard lock(mutex);
      if (generation == mine) interim.swap(delivery);
    };
    try {
      return {work(progress, publish)};
    } catch (const Cancelled&) {
      return {};
    } catch (const std::exception&) {
      return {nullptr, std::current_exception()};
    }
  }

  void serve() {
    while (true) {
      std::unique_lock lock(mutex);
      wake.wait(lock, [this] { return closing || pending; });
      if (closing) return;
      const Work work = std::exchange(pending, nullptr);
      const std::uint64_t mine = generation;
      lock.unlock();
      Outcome result = perform(work, mine);
      const std::lock_guard relock(mutex);
      if (generation == mine) outcome = std::move(result);
    }
  }
};

Job::Job(QObject* parent) : QObject(parent), mailbox_(std::make_unique<Mailbox>()) {
  timer_.setTimerType(Qt::PreciseTimer);
  connect(&timer_, &QTimer::timeout, this, &Job::poll);
}

Job::~Job() {
  {
    const std::lock_guard lock(mailbox_->mutex);
    mailbox_->closing = true;
  }
  mailbox_->supersede(nullptr);
  if (thread_.joinable()) thread_.join();
}

void Job::start(Work work) {
  mailbox_->supersede(std::move(work));
  if (!thread_.joinable()) thread_ = std::thread(&Mailbox::serve, mailbox_.get());
  age_.start();
  timer_.start(1);
  fraction_ = 0;
  set_busy(true);
}

void Job::cancel() {
  mailbox_->supersede(nullptr);
  set_busy(false);
}

void Job::set_busy(bool busy) {
  if (!busy) timer_.stop();
  if (std::exchange(busy_, busy) != busy) emit busy_changed(busy);
}

void Job::poll() {
  std::unique_lock lock(mailbox_->mutex);
  const auto outcome = std::exchange(mailbox_->outcome, std::nullopt);
  const Delivery interim = std::exchange(mailbox_->interim, nullptr);
  lock.unlock();

  if (outcome) {
    set_busy(false);
    if (outcome->error) emit failed(message_of_failure(outcome->error), outcome->error);
    if (outcome->delivery) outcome->delivery();
    return;
  }
  if (timer_.interval() == 1 && age_.elapsed() > 150)
    timer_.setInterval(15);  // nobody waits on a millisecond now
  const double fraction = mailbox_->fraction;
  if (interim) {
    interim();
  } else if (std::exchange(fraction_, fraction) != fraction) {
    emit progressed(fraction);
  }
}

}  // namespace slamscope
