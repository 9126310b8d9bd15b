#pragma once

#include <QWidget>
#include <array>

#include "core/log/log.h"
#include "widgets/notices/remedy.h"

class QLabel;
class QPushButton;
class QVBoxLayout;

namespace slamscope {

class Disclosure;

/// The data behind a run: its notices, what was used, ignored and assumed, and the ways to change that.
class DataPanel : public QWidget {
  Q_OBJECT

 public:
  explicit DataPanel(QWidget* parent = nullptr);

  void show_log(const Log& log);
  void show_notices(const std::vector<std::string>& notices);
  void show_account(const Account& account);

 signals:
  void remedy_chosen(const slamscope::Remedy& remedy);

 private:
  struct List {
    Disclosure* fold = nullptr;
    QVBoxLayout* column = nullptr;
    std::vector<std::string> sentences = {};
  };

  /// `as_notices` gives each sentence a tint, and the buttons for what it asks.
  static void fill(List& list, const std::vector<std::string>& sentences, bool as_notices);

  QLabel* name_;
  QLabel* format_;
  List notices_;
  std::array<List, 3> account_;  ///< used, ignored, assumed
  QWidget* buttons_;
  QPushButton* topics_ = nullptr;
  QPushButton* definitions_ = nullptr;
  QPushButton* columns_ = nullptr;
};

}  // namespace slamscope
