#include "jobs/response_files.hpp"

#include "io/tables/frf_table.hpp"
#include "io/universal/writer.hpp"

namespace flextune::jobs {

void write_responses(const Output& output, const std::string& stem, const FrfTest& test, const Model& model) {
  output.write(stem + ".csv", io::frf_table_text(test, names_of(model.sensors)));
  output.write(stem + ".unv",
               io::universal::responses_text(test, model.sensors, values_of(model.parameters)));
}

}  // namespace flextune::jobs
