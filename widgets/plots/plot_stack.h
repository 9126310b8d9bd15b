#pragma once

#include <QWidget>
#include <vector>

class QComboBox;
class QStackedWidget;

namespace slamscope {

/// The plots under the map: one at a time, below a chooser.
class PlotStack : public QWidget {
  Q_OBJECT

 public:
  struct Page {
    QString key;  ///< in scenario files and `render --plot`
    QString title;
    QWidget* widget = nullptr;
    bool is_offered = true;
  };

  explicit PlotStack(QWidget* parent = nullptr);

  void add(const QString& key, const QString& title, QWidget* page);
  void set_title(const QWidget* page, const QString& title);
  /// One that this run has nothing for is left out of the chooser, and gives way to the first.
  void set_offered(const QWidget* page, bool offered);
  void set_chooser_visible(bool visible);

  [[nodiscard]] const std::vector<Page>& pages() const { return pages_; }
  [[nodiscard]] const Page& current() const;
  /// By key or title, in any case; null if there is none.
  [[nodiscard]] const Page* find(const QString& name) const;
  void turn_to(const QWidget* page);
  void turn_to_next();

 private:
  [[nodiscard]] Page& page_of(const QWidget* widget);
  void list_pages();

  std::vector<Page> pages_;
  QComboBox* chooser_;
  QStackedWidget* stack_;
};

}  // namespace slamscope
