#pragma once

#include <QWidget>

class QLabel;
class QListWidget;

namespace slamscope {

/// Four ways on from the scenario that plays at the start, and the recent files.
class StartPage : public QWidget {
  Q_OBJECT

 public:
  explicit StartPage(QWidget* parent = nullptr);

  void set_recent_files(const QStringList& paths);

 signals:
  void log_wanted();
  void lesson_wanted();
  void check_wanted();
  void world_wanted();
  void file_chosen(const QString& path);
  void dismissed();

 private:
  QLabel* recent_heading_;
  QListWidget* recent_;
};

}  // namespace slamscope
