// Updates and verifies the satellite in the working folder, through the installed library.
#include <cmath>
#include <flextune/flextune.hpp>
#include <iostream>

int main() {
  const flextune::Result fit = flextune::run({.command = "update", .model = "model.toml", .out = "fit"});
  const flextune::Result check =
      flextune::run({.command = "verify", .model = "fit/updated.toml", .options = {{"no-animation", ""}}});
  const double modulus = fit.numbers.at("parameters.E_north.value");
  std::cout << "flextune " << flextune::version() << ": E_north = " << modulus << '\n';
  try {
    flextune::run({.command = "modes", .model = "missing.toml"});
  } catch (const flextune::BadInput&) {
    return fit.succeeded && check.succeeded && std::abs(modulus / 64.7e9 - 1) < 0.01 ? 0 : 1;
  }
  return 1;
}
