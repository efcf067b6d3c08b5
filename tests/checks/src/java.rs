//! JAX-WS, from Debian's `jaxws` package or from the jars in `$JAXWS_CLASSPATH`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::{require, run};

const DEBIAN_JARS: [&str; 5] = ["jaxws-rt", "jaxws-tools", "jaxws-api", "jaxb-runtime", "javax.activation"];

/// A folder of Java sources and classes.
pub struct Java {
    folder: PathBuf,
    class_path: OsString,
}

impl Java {
    pub fn in_folder(folder: &Path) -> Result<Self> {
        let jars: Vec<PathBuf> = match std::env::var_os("JAXWS_CLASSPATH") {
            Some(given) => std::env::split_paths(&given).collect(),
            None => DEBIAN_JARS.map(|name| Path::new("/usr/share/java").join(format!("{name}.jar"))).into(),
        };
        require("javac", &["-version"], "a JDK")?;
        ensure!(
            jars.iter().all(|jar| jar.exists()),
            "this check cannot run: it needs JAX-WS (apt-get install jaxws, or set JAXWS_CLASSPATH)"
        );
        Ok(Self {
            folder: folder.to_owned(),
            class_path: std::env::join_paths([folder.to_owned()].into_iter().chain(jars))?,
        })
    }

    /// With Apache Axis 1.4, from Debian's `libaxis-java`, in place of JAX-WS.
    pub fn with_axis(folder: &Path) -> Result<Self> {
        let names = "axis axis-jaxrpc axis-saaj wsdl4j commons-discovery commons-logging javax.activation javax.mail";
        Self::with_debian_jars(folder, names, "libaxis-java")
    }

    pub fn with_wss4j(folder: &Path) -> Result<Self> {
        let names = "wss4j xmlsec commons-logging commons-codec slf4j-api slf4j-nop woodstox-core stax2-api";
        Self::with_debian_jars(folder, names, "libwss4j-java")
    }

    /// With the jars of `other` too.
    pub fn and(mut self, other: &Self) -> Result<Self> {
        let paths = std::env::split_paths(&self.class_path).chain(std::env::split_paths(&other.class_path));
        self.class_path = std::env::join_paths(paths)?;
        Ok(self)
    }

    fn with_debian_jars(folder: &Path, names: &str, package: &str) -> Result<Self> {
        let jars: Vec<_> =
            names.split(' ').map(|name| Path::new("/usr/share/java").join(format!("{name}.jar"))).collect();
        require("javac", &["-version"], "a JDK")?;
        ensure!(jars.iter().all(|jar| jar.exists()), "this check cannot run: it needs `apt-get install {package}`");
        Ok(Self {
            folder: folder.to_owned(),
            class_path: std::env::join_paths([folder.to_owned()].into_iter().chain(jars))?,
        })
    }

    /// Compiles the sources that a tool has written in the folder, warnings and all, and removes them.
    pub fn compile_generated(&self) -> Result<()> {
        let mut command = Command::new("javac");
        let sources = sources_under(&self.folder);
        run(command
            .args(["-nowarn", "-proc:none", "-d", ".", "-cp"])
            .arg(&self.class_path)
            .args(&sources)
            .current_dir(&self.folder))?;
        Ok(sources.iter().try_for_each(std::fs::remove_file)?)
    }

    pub fn command(&self, class: &str) -> Command {
        let mut command = Command::new("java");
        command.arg("-cp").arg(&self.class_path).arg("-Dfile.encoding=UTF-8").arg(class).current_dir(&self.folder);
        command
    }

    /// Writes the sources for a contract, and does not compile them.
    pub fn wsimport(&self, contract: &Path) -> Command {
        let mut command = self.command("com.sun.tools.ws.WsImport");
        command.args(["-extension", "-XadditionalHeaders", "-Xnocompile", "-quiet", "-d", "."]).arg(contract);
        command
    }

    /// Compiles `sources`, and all those in the folder. A warning is an error.
    pub fn compile(&self, sources: &[PathBuf]) -> Result<()> {
        let mut command = Command::new("javac");
        // wsimport writes needless casts and no serialVersionUID, and Debian's manifests name absent jars.
        command
            .args(["-Xlint:all,-cast,-serial,-path", "-Werror", "-proc:none", "-encoding", "UTF-8", "-d", ".", "-cp"])
            .arg(&self.class_path);
        run(command.args(sources).args(sources_under(&self.folder)).current_dir(&self.folder)).map(drop)
    }
}

fn sources_under(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flatten().flat_map(|entry| sources_under(&entry.path())).collect(),
        Err(_) => Vec::from_iter(path.extension().filter(|it| *it == "java").map(|_| path.to_owned())),
    }
}
