"""In place of the usual hook, which would bundle any corpora that NLTK has on the builder's computer."""

from PyInstaller.utils.hooks import collect_data_files

datas = collect_data_files("nltk", includes=["VERSION"])
