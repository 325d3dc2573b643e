# The public API. Editors read this file, and so does lazy_loader when the package is imported.

from .chart import Chart as Chart, Grid as Grid, Series as Series
from .compare.comparing import compare_groups as compare_groups
from .compare.comparison import Comparison as Comparison
from .corpus.corpus import Corpus as Corpus, Document as Document, Link as Link, Notice as Notice
from .corpus.duplicates import (
    Duplicates as Duplicates,
    drop_duplicates as drop_duplicates,
    find_duplicates as find_duplicates,
)
from .corpus.extraction.pages import strip_html as strip_html
from .corpus.fields.editing import describe_fields as describe_fields, edit_fields as edit_fields
from .corpus.importing.reading import (
    CorpusPreview as CorpusPreview,
    corpus_formats as corpus_formats,
    preview_corpus as preview_corpus,
    read_corpus as read_corpus,
)
from .corpus.labelling import relabel_documents as relabel_documents
from .corpus.punkt import train_sentence_model as train_sentence_model
from .corpus.reshaping import (
    add_documents as add_documents,
    filter_corpus as filter_corpus,
    merge_corpora as merge_corpora,
    sample_corpus as sample_corpus,
)
from .corpus.samples import write_samples as write_samples
from .corpus.splitting import split_documents as split_documents
from .corpus.writing import write_corpus as write_corpus
from .errors import (
    ClairError as ClairError,
    FileError as FileError,
    NotFoundError as NotFoundError,
    OptionError as OptionError,
)
from .figures.appearance import Appearance as Appearance
from .figures.writing import write_figure as write_figure
from .index.build import build_index as build_index
from .index.collocations import Collocations as Collocations, collocations as collocations
from .index.concordance import Concordance as Concordance, concordance as concordance
from .index.index import Index as Index, Term as Term
from .index.keyness import Keyness as Keyness, keyness as keyness
from .index.laws import Heaps as Heaps, Zipf as Zipf, heaps as heaps, zipf as zipf
from .index.ngrams import Ngrams as Ngrams, ngrams as ngrams
from .index.search.query import QueryError as QueryError
from .index.search.search import Hit as Hit, SearchResults as SearchResults
from .index.spread import Dispersion as Dispersion, Trend as Trend, dispersion as dispersion, trend as trend
from .index.weights import Weighting as Weighting
from .learn.cidr import cidr_clusters as cidr_clusters
from .learn.classifier import Classifier as Classifier, Training as Training
from .learn.clustering import Clustering as Clustering, kmeans_clusters as kmeans_clusters
from .learn.decision_tree import DecisionTree as DecisionTree
from .learn.evaluation import Evaluation as Evaluation, Predictions as Predictions
from .learn.feature_files import read_features as read_features, write_features as write_features
from .learn.features import FeatureSpace as FeatureSpace, document_features as document_features
from .learn.lsi import LatentSpace as LatentSpace, build_lsi as build_lsi
from .learn.model_files import read_classifier as read_classifier, write_classifier as write_classifier
from .learn.selection import TermSelection as TermSelection, select_terms as select_terms
from .learn.train import cross_validate as cross_validate, train_classifier as train_classifier
from .learn.vectors import FeatureVectors as FeatureVectors
from .learn.weka import WekaRun as WekaRun, run_weka as run_weka, weka_classifiers as weka_classifiers
from .network.backbone import backbone as backbone
from .network.communities.communities import (
    Communities as Communities,
    communities as communities,
    components as components,
)
from .network.deriving import (
    edit_network as edit_network,
    filter_nodes as filter_nodes,
    largest_component as largest_component,
    merge_networks as merge_networks,
    neighbourhood as neighbourhood,
    subnetwork as subnetwork,
    transpose as transpose,
    undirected as undirected,
)
from .network.formats.files import (
    is_network_file as is_network_file,
    network_formats as network_formats,
    read_network as read_network,
    write_network as write_network,
)
from .network.generators import matched_network as matched_network, random_network as random_network
from .network.layout.layout import Layout as Layout, layout as layout
from .network.measures.baseline import (
    RandomComparison as RandomComparison,
    compare_with_random as compare_with_random,
)
from .network.measures.centrality import (
    centrality as centrality,
    centrality_measures as centrality_measures,
)
from .network.measures.cuts import bridges as bridges, cut_nodes as cut_nodes
from .network.measures.degrees import (
    DegreeDistribution as DegreeDistribution,
    degree_distribution as degree_distribution,
)
from .network.measures.links import (
    LinkCounts as LinkCounts,
    LinkedSimilarities as LinkedSimilarities,
    link_counts as link_counts,
    linked_similarities as linked_similarities,
)
from .network.measures.mixing import attribute_assortativity as attribute_assortativity
from .network.measures.paths import (
    DistanceMatrix as DistanceMatrix,
    ShortestPath as ShortestPath,
    distance_matrix as distance_matrix,
    shortest_path as shortest_path,
)
from .network.measures.random_walk import RandomWalk as RandomWalk, random_walk as random_walk
from .network.measures.scores import Centrality as Centrality
from .network.measures.statistics import (
    NetworkStatistics as NetworkStatistics,
    network_statistics as network_statistics,
)
from .network.measures.sweep import ThresholdSweep as ThresholdSweep, threshold_sweep as threshold_sweep
from .network.measures.triangles import triangles as triangles
from .network.network import Network as Network
from .network.projecting import projection as projection
from .network.sampling import sample_network as sample_network
from .network.similarities import Similarities as Similarities, edge_similarities as edge_similarities
from .parallel import use_cluster as use_cluster
from .parts.filtering import take_part as take_part
from .parts.tables import (
    add_columns as add_columns,
    document_table as document_table,
    node_table as node_table,
)
from .project.project import Project as Project
from .stats.distributions import (
    Distribution as Distribution,
    distribution as distribution,
    distribution_families as distribution_families,
    observed_distribution as observed_distribution,
    read_distribution as read_distribution,
)
from .stats.fitting import (
    ChiSquaredTest as ChiSquaredTest,
    DistributionFit as DistributionFit,
    chi_squared_test as chi_squared_test,
    fit_distribution as fit_distribution,
)
from .stats.power_law import PowerLaw as PowerLaw, fit_power_law as fit_power_law
from .stats.regression import Regression as Regression, linear_regression as linear_regression
from .summary.comparison import SummaryComparison as SummaryComparison, compare_summaries as compare_summaries
from .summary.export import format_summary as format_summary, write_summary as write_summary
from .summary.features import sentence_features as sentence_features
from .summary.methods import SummaryMethod as SummaryMethod, summary_methods as summary_methods
from .summary.rouge import Overlap as Overlap, Rouge as Rouge, rouge as rouge
from .summary.selection import select_sentences as select_sentences
from .summary.sentences import Sentence as Sentence, SentenceFeatures as SentenceFeatures
from .summary.summarize import summarize as summarize, summarize_groups as summarize_groups
from .summary.summary import (
    GroupSummaries as GroupSummaries,
    Summary as Summary,
    sentence_network as sentence_network,
)
from .syntax.chunks import Chunks as Chunks, chunk_trees as chunk_trees
from .syntax.parsing import parse_sentences as parse_sentences
from .syntax.programs import ProgramError as ProgramError
from .syntax.trees import (
    Tree as Tree,
    Treebank as Treebank,
    read_treebank as read_treebank,
    write_treebank as write_treebank,
)
from .table import Table as Table
from .text.languages import (
    load_stop_words as load_stop_words,
    stem_text as stem_text,
    stemmers as stemmers,
    stop_lists as stop_lists,
)
from .text.sentences import (
    SentenceModel as SentenceModel,
    sentence_spans as sentence_spans,
    split_sentences as split_sentences,
)
from .text.tokens import Tokenizer as Tokenizer
from .textnet.community_names import name_communities as name_communities
from .textnet.cosine import (
    cosine_similarities as cosine_similarities,
    related_terms as related_terms,
    shared_terms as shared_terms,
)
from .textnet.fields.citations import citation_network as citation_network
from .textnet.fields.networks import field_network as field_network, node_documents as node_documents
from .textnet.generation import generation_probabilities as generation_probabilities
from .textnet.growth import WordGrowth as WordGrowth, word_growth as word_growth
from .textnet.link_policies import link_documents as link_documents, link_policies as link_policies
from .textnet.links import hyperlink_network as hyperlink_network
from .textnet.linksearch import LinkChains as LinkChains, search_links as search_links
from .textnet.neighbours import nearest_neighbours as nearest_neighbours
from .textnet.synthetic import (
    corpus_distribution as corpus_distribution,
    synthetic_corpus as synthetic_corpus,
)
from .textnet.wordnet import wordnet_network as wordnet_network
from .textnet.words import bigram_network as bigram_network, cooccurrence_network as cooccurrence_network
from .topics.entries import Topic as Topic
from .topics.finding import find_topics as find_topics
from .topics.term_map import name_term_communities as name_term_communities, term_map as term_map
from .topics.topics import Topics as Topics
from .topics.uses import (
    add_topics as add_topics,
    label_by_topic as label_by_topic,
    name_like_topics as name_like_topics,
)
from .value import Recipe as Recipe, Value as Value
from .web.crawling import crawl as crawl, download as download
from .web.harvest import Stop as Stop
from .web.searching import search_web as search_web
from .web.urls import WebError as WebError

__version__: str
