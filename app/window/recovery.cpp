#include <QAbstractButton>
#include <QDateTime>
#include <QDir>
#include <QLockFile>
#include <QStandardPaths>
#include <QUuid>
#include <memory>
#include <utility>

#include "app/window/documents.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "core/platform/input_error.h"
#include "widgets/common/qt_text.h"
#include "widgets/notices/banner.h"

namespace slamscope {
namespace {

QDir recovery_folder() {
  return {QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) + "/slamscope/recovery"};
}

QString new_copy_path() {
  return recovery_folder().filePath(QUuid::createUuid().toString(QUuid::WithoutBraces) + ".ini");
}

/// A copy belongs to whoever holds its lock. One whose owner has died can be taken.
std::unique_ptr<QLockFile> take_copy(const QString& path) {
  auto lock = std::make_unique<QLockFile>(path + ".lock");
  lock->setStaleLockTime(0);
  return lock->tryLock() ? std::move(lock) : nullptr;
}

class Recovery : public QObject {
 public:
  explicit Recovery(MainWindow& window) : QObject(&window), window_(window) {
    recovery_folder().mkpath(".");
    offer_next();
    lock_ = take_copy(path_);
    window.documents().set_keeper_of_work([this] { return set_aside(); });
    delay_.setSingleShot(true);
    delay_.setInterval(500);
    connect(&delay_, &QTimer::timeout, this, &Recovery::keep_copy);
    const auto soon = [this] {
      if (!delay_.isActive()) delay_.start();
    };
    connect(&window.session(), &Session::parameters_changed, this, soon);
    connect(&window.session().undo_stack(), &QUndoStack::cleanChanged, this, soon);
    connect(&window.session(), &Session::source_changed, this, &Recovery::finish_recovering);
    connect(&window.session(), &Session::open_failed, this, [this] { recovering_ = false; });
    connect(&window, &MainWindow::closing, this, [this] {
      delay_.stop();
      QFile::remove(path_);
    });
  }

 private:
  bool keep_copy() {
    if (!window_.documents().modified()) return QFile::remove(path_);
    try {
      write_scenario(window_.documents().everything(), path_.toStdString());
      return true;
    } catch (const InputError& error) {
      window_.show_message(QString("Unsaved work cannot be protected against a crash: ") + error.what());
      return false;
    }
  }

  /// The copy is then nobody's, like one that a crash left, and so outlives this run of the program too.
  bool set_aside() {
    if (!keep_copy()) return false;
    delay_.stop();
    lock_ = take_copy(path_ = new_copy_path());
    offer_next();
    return true;
  }

  void offer_next() {
    if (Banner* const old = std::exchange(banner_, nullptr)) {
      old->hide();
      old->deleteLater();
    }
    orphan_lock_.reset();
    for (const QFileInfo& file : recovery_folder().entryInfoList({"*.ini"}, QDir::Files, QDir::Time)) {
      if (!(orphan_lock_ = take_copy(file.filePath()))) continue;
      try {
        return offer(read_scenario(file.filePath().toStdString()), file);
      } catch (const InputError&) {
        continue;  // left where it is, for a version that can read it
      }
    }
    orphan_lock_.reset();
  }

  void offer(const Scenario& scenario, const QFileInfo& file) {
    orphan_ = file.filePath();
    banner_ = new Banner("recovery_banner", &Theme::warning, "Recover");
    window_.add_banner(banner_);
    banner_->set_text("Slamscope has kept your unsaved work on “" + to_qt(scenario.name) + "” from " +
                      file.lastModified().toString("d MMM, HH:mm") + ".");
    connect(banner_, &Banner::pressed, this,
            [this, scenario] { recovering_ = window_.open({.scenario = scenario, .unsaved = true}); });
    connect(banner_->add_button("Discard"), &QAbstractButton::clicked, this, &Recovery::drop_orphan);
  }

  /// The old copy goes only once the new one is on disk.
  void finish_recovering() {
    if (std::exchange(recovering_, false) && keep_copy()) drop_orphan();
  }

  void drop_orphan() {
    QFile::remove(orphan_);
    offer_next();
  }

  MainWindow& window_;
  QString path_ = new_copy_path();
  std::unique_ptr<QLockFile> lock_;
  QTimer delay_;
  QString orphan_;
  std::unique_ptr<QLockFile> orphan_lock_;
  Banner* banner_ = nullptr;
  bool recovering_ = false;
};

}  // namespace

void attach_recovery(MainWindow& window) { new Recovery(window); }

}  // namespace slamscope
