#pragma once

#include <QWidget>

class QProgressBar;
class QPushButton;

namespace slamscope {

/// A button that starts long work, and gives way to a progress bar and Cancel while that runs.
class JobBar : public QWidget {
  Q_OBJECT

 public:
  /// The buttons are named `name` and "cancel_" + `name`.
  JobBar(const QString& name, const QString& text, QWidget* parent = nullptr);

  void set_text(const QString& text);
  void set_startable(bool startable);
  void set_busy(bool busy);
  void set_progress(double fraction);

 signals:
  void started();
  void cancelled();

 private:
  QPushButton* start_;
  QProgressBar* progress_;
  QPushButton* cancel_;
};

}  // namespace slamscope
