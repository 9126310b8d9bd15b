#include <QAbstractButton>
#include <QAction>
#include <QFileDialog>
#include <QMessageBox>
#include <QProgressDialog>
#include <QScopeGuard>

#include <qcustomplot.h>

#include "app/export/film.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "core/io/export/run_files.h"
#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "core/platform/input_error.h"
#include "core/smoothing/smoother.h"
#include "widgets/common/file_dialogs.h"
#include "widgets/common/qt_text.h"
#include "widgets/export/film_dialog.h"
#include "widgets/map/map_view.h"
#include "widgets/plots/plot_stack.h"
#include "widgets/plots/time_plot.h"

namespace slamscope {
namespace {

QString export_name(MainWindow& window, const QString& subject) {
  return to_qt(window.session().source()->scenario.name) + "-" + subject.toLower().replace(' ', '-');
}

void export_picture(MainWindow& window, const QString& subject, const Picture& picture,
                    const TimePlot* numbers = nullptr) {
  QStringList kinds{"PNG picture (*.png)", "SVG drawing (*.svg)", "PDF document (*.pdf)"};
  if (numbers != nullptr) kinds << "Its numbers (*.csv)";
  const QString path =
      ask_where_to_save(&window, "Export a picture", export_name(window, subject) + ".png", kinds);
  if (path.isEmpty()) return;
  refuse_to_replace(window.session().run()->log().files, path_from_qt(path));
  if (numbers != nullptr && path.endsWith(".csv", Qt::CaseInsensitive)) {
    write_atomically(path_from_qt(path), numbers->as_csv());
  } else {
    save_picture(picture, path, 2);
  }
  window.show_message("Wrote " + path);
}

void export_map(MainWindow& window) {
  export_picture(window, "map", map_picture(window.map(), window.map().size()));
}

void export_plot(MainWindow& window) {
  const PlotStack::Page& page = window.plots().current();
  window.workspaces().set_shown(window.workspaces().current(), Side::below, true);
  QCustomPlot* plot = find_plot(*page.widget);
  export_picture(window, page.title, plot_picture(*plot, page.widget->size().expandedTo({900, 300})),
                 qobject_cast<TimePlot*>(plot->parentWidget()));
}

/// Laid out at one size whatever the film's, so that its type and lines keep their share of the picture.
Picture film_picture(const MapView& map, const QSize& size) {
  const int height = qRound(720 * theme().scale);
  return scaled_picture(map_picture(map, {size.width() * height / size.height(), height}), size);
}

void export_film(MainWindow& window) {
  Session& session = window.session();
  if (session.frame_count() == 0) throw InputError("there is no run to film");
  const auto go_back = qScopeGuard([&session, frame = session.frame()] { session.seek(frame); });
  FilmDialog choices(
      static_cast<int>(session.frame_count()) - 1, static_cast<int>(session.frame()),
      [&window](const QSize& size) { return film_picture(window.map(), size); }, &window);
  QObject::connect(&choices, &FilmDialog::frame_previewed, &session,
                   [&session](std::size_t frame) { session.seek(frame); });
  QObject::connect(&session, &Session::snapshot_changed, &choices, &FilmDialog::update_preview);
  if (choices.exec() != QDialog::Accepted) return;

  Film film{ask_where_to_save(&window, "Export a film", export_name(window, "run") + ".mp4",
                              {"MP4 video (*.mp4)", "Animated GIF (*.gif)", "Numbered frames (*.png)"}),
            static_cast<std::size_t>(choices.first_frame()), static_cast<std::size_t>(choices.last_frame()),
            static_cast<double>(choices.seconds())};
  if (film.path.isEmpty()) return;
  if (film.path.endsWith(".png") && !film.path.contains('%')) film.path.insert(film.path.size() - 4, "-%04d");
  refuse_to_replace(session.run()->log().files, path_from_qt(film.path));

  QProgressDialog dialog("Filming the run…", "Cancel", 0, 100, &window);
  dialog.setWindowModality(Qt::WindowModal);
  dialog.show();
  const Progress progress([&dialog](double fraction) {
    if (!dialog.wasCanceled()) dialog.setValue(qRound(100 * fraction));
    return !dialog.wasCanceled();
  });
  shoot_film(session, choices.picture(), film, progress);
  window.show_message("Wrote " + film.path);
}

bool may_replace(MainWindow& window, const std::filesystem::path& folder,
                 const std::vector<std::string>& names) {
  if (names.empty()) return true;
  QMessageBox box(
      QMessageBox::Warning, "Export the tables",
      path_to_qt(folder) + " already holds " + to_qt(join(names, ", ")) + ". Replace what is there?",
      QMessageBox::Yes | QMessageBox::Cancel, &window);
  box.setTextFormat(Qt::PlainText);
  box.button(QMessageBox::Yes)->setText("&Replace");
  box.setDefaultButton(QMessageBox::Cancel);
  return box.exec() == QMessageBox::Yes;
}

void write_tables(MainWindow& window, Job& job, const std::filesystem::path& folder,
                  const std::vector<OutputFile>& files, const std::vector<std::filesystem::path>& inputs) {
  if (!may_replace(window, folder, files_replaced(folder, files))) return job.deleteLater();
  job.start(
      [=](const Progress&) {
        write_folder(folder, files, inputs);
        return folder;
      },
      [&job, &window](const std::filesystem::path& written) {
        window.show_message("Wrote the path and the map to " + path_to_qt(written));
        job.deleteLater();
      });
}

void export_tables(MainWindow& window) {
  const QString folder = QFileDialog::getExistingDirectory(&window, "A folder for the path and the map");
  if (folder.isEmpty()) return;
  auto* job = new Job(&window);
  QObject::connect(job, &Job::failed, &window, &MainWindow::show_error);
  QObject::connect(job, &Job::failed, job, &QObject::deleteLater);
  Session& session = window.session();
  session.when_settled(job, [=, &window, &session] {
    const auto run = session.run();
    const std::filesystem::path path = path_from_qt(folder);
    job->start(
        [=, scenario = session.scenario(),
         smooths = window.map().layers()[Layer::smoothed]](const Progress& progress) {
          return run_files(
              *run, scenario, path,
              smooths && !run->frames.empty() ? smooth(*run, progress).path : std::vector<Pose>());
        },
        [=, &window](const std::vector<OutputFile>& files) {
          write_tables(window, *job, path, files, run->log().files);
        });
  });
}

}  // namespace

void attach_exports(MainWindow& window) {
  const auto add = [&window](const QString& text, const char* shortcut, void (*perform)(MainWindow&)) {
    QAction* action = window.add_action(Menu::exports, text, QKeySequence(shortcut), [&window, perform] {
      try {
        window.session().set_playing(false);
        perform(window);
      } catch (const InputError& error) {
        window.show_error(error.what());
      } catch (const Cancelled&) {
        window.show_message("The export was cancelled");
      }
    });
    action->setEnabled(false);
    QObject::connect(&window.session(), &Session::source_changed, action,
                     [action] { action->setEnabled(true); });
  };
  add("Export the &Map…", "Ctrl+E", export_map);
  add("Export the &Plot…", "Ctrl+Shift+E", export_plot);
  add("Export a F&ilm…", "Ctrl+Alt+E", export_film);
  add("Export the &Tables…", "Ctrl+Alt+S", export_tables);
}

}  // namespace slamscope
