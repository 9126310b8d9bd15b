#pragma once

#include <QElapsedTimer>
#include <QObject>
#include <QTimer>
#include <exception>
#include <functional>
#include <memory>
#include <thread>
#include <utility>

#include "core/platform/progress.h"

namespace slamscope {

/// Background work of which only the newest matters: starting a job cancels the one before and drops its
/// result. It owns one thread. Everything crosses under a mutex and the GUI thread polls, so the work must
/// capture values (or pointers to immutable data) and touch no Qt object.
///
///   job.start([run](const Progress& progress) { return map_history(*run, no_id, 400, progress); },
///             [this](const std::vector<MapSample>& history) { show(history); });
class Job : public QObject {
  Q_OBJECT

 public:
  /// Runs on the GUI thread, unless the job has been superseded or cancelled by then.
  using Delivery = std::function<void()>;
  /// Hands over an interim result, which replaces one that has not been delivered yet.
  using Publish = std::function<void(Delivery)>;
  using Work = std::function<Delivery(const Progress&, const Publish&)>;

  explicit Job(QObject* parent = nullptr);
  ~Job() override;  ///< cancels, and waits for the thread

  /// `compute(progress)` runs on the thread, and `done(result)` afterwards on the GUI thread.
  template <class Compute, class Done>
  void start(Compute compute, Done done) {
    start([compute = std::move(compute), done = std::move(done)](const Progress& progress, const Publish&) {
      auto result = std::make_shared<decltype(compute(progress))>(compute(progress));
      return Delivery([done, result] { done(std::move(*result)); });
    });
  }
  void start(Work work);

  /// Returns at once; nothing more is delivered.
  void cancel();

  /// From start() until just before the result is delivered.
  [[nodiscard]] bool busy() const { return busy_; }

 signals:
  void busy_changed(bool busy);
  void progressed(double fraction);
  /// The work threw something other than Cancelled. `error` can be rethrown, to tell its type.
  void failed(const QString& message, const std::exception_ptr& error);

 private:
  struct Mailbox;
  void poll();
  void set_busy(bool busy);

  std::unique_ptr<Mailbox> mailbox_;
  std::thread thread_;
  QTimer timer_;
  QElapsedTimer age_;
  double fraction_ = 0;
  bool busy_ = false;
};

}  // namespace slamscope
